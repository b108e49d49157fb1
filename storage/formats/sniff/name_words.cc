#include "storage/formats/sniff/name_words.h"

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::string_view kPeople =
    "user person people customer client member author actor employee student patient player buyer seller reviewer "
    "account acct cust usr u uid email username login";
constexpr std::string_view kThings =
    "movie film item product book isbn asin sku song track artist album game app tag group paper article document doc "
    "page post video venue business merchant shop store company course word term gene protein drug disease device card "
    "place location city country airport station site host domain ip address project repo event recipe anime";
constexpr std::string_view kRelatives =
    "friend parent child manager boss mentor follower followee following neighbour neighbor contact partner spouse "
    "peer coauthor next prev previous reply related similar other linked referrer ref reference citing cited "
    "mention mentioned";
constexpr std::string_view kIdWords = "id ids idx key name url uri uuid code no nr num number node vertex entity";
constexpr std::string_view kFromWords = "from source src orig origin org start sender payer caller out head left";
constexpr std::string_view kToWords =
    "to target dst dest destination tgt end receiver recipient payee callee in tail right";
constexpr std::string_view kProperties =
    "time timestamp ts date datetime year month day hour step at amount amt price value weight score rating count "
    "total balance duration distance type kind relation relationship rel predicate interaction action status "
    "currency protocol proto port sign";
constexpr std::string_view kOfLabels = "label class category segment topic genre species party role outcome fraud is";

// In lower case, and without digits.
Row words_in(std::string_view name) {
  Row words;
  char last = ' ';
  for (const char c : name.substr(0, 128)) {
    const bool in_word = is_letter(c) || !is_ascii(c);
    const bool starts = !(is_letter(last) || !is_ascii(last)) || (last >= 'a' && c >= 'A' && c <= 'Z');
    if (in_word && starts) words.emplace_back();
    if (in_word) words.back() += lower({&c, 1});
    last = c;
  }
  // "userid", "movieid"
  const std::string stem = words.size() == 1 && words[0].ends_with("id") ? words[0].substr(0, words[0].size() - 2) : "";
  if (stem.size() > 1 && (is_one_of(stem, kPeople) || is_one_of(stem, kThings))) return {stem, "id"};
  return words;
}

bool any_of(const Row& words, std::string_view list) {
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) { return is_one_of(word, list); });
}

bool ends_as_id(const Row& words) { return !words.empty() && is_one_of(words.back(), kIdWords); }

Row without(Row words, std::string_view list) {
  std::erase_if(words, [&](const std::string& word) { return is_one_of(word, list); });
  return words;
}

}  // namespace

bool is_column_name(std::string_view name) {
  Row words = words_in(name);
  // "user7", "page.com" and "u" are ids.
  if (words.empty() || name.size() < 2 || name.find_first_of("0123456789@/") != kNowhere) return false;
  if (words.size() > 1 && words.back() == "id") return true;
  for (const std::string_view list :
       {kPeople, kThings, kRelatives, kIdWords, kFromWords, kToWords, kProperties, kOfLabels})
    words = without(std::move(words), list);
  return words.empty();
}

bool names_nodes(std::string_view name) {
  const Row words = words_in(name);
  return ends_as_id(words) ||
         (!names_property(name) && (any_of(words, kPeople) || any_of(words, kThings) || any_of(words, kRelatives)));
}

bool names_relatives(std::string_view name) { return any_of(words_in(name), kRelatives); }

bool names_property(std::string_view name) {
  const Row words = without(words_in(name), "id");
  return !words.empty() && is_one_of(words.back(), kProperties);
}

bool names_row_key(std::string_view name) {
  const Row words = words_in(name);
  const Row stem = without(words, kIdWords);
  if (stem.size() != 1) return stem.empty() && words == Row{"idx"};
  return is_one_of(stem[0], "unnamed index level row rowid line record") ||
         (ends_as_id(words) && is_one_of(stem[0], "edge link transaction txn tx trans payment rating call trip"));
}

bool names_distance(std::string_view name) {
  const Row words = words_in(name);
  return any_of(
             words,
             "distance distances dist length len cost km miles metres meters dissimilarity latency euclidean travel") &&
         !any_of(words, "inverse inv similarity");
}

bool name_two_kinds(std::string_view one, std::string_view other) {
  const Row first = words_in(one);
  const Row second = words_in(other);
  const auto kind_of = [](const Row& words) {
    return without(without(without(without(words, kIdWords), kFromWords), kToWords), "a b i j x y");
  };
  const Row a = kind_of(first);
  const Row b = kind_of(second);
  if (a.empty() || b.empty() || any_of(a, kRelatives) || any_of(b, kRelatives)) return false;
  if (std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end()) return false;
  // "truster" and "trustee" are one kind, and so is whatever is paired with people unless it is known for a thing.
  if (a[0].size() > 4 && b[0].starts_with(a[0].substr(0, 4))) return false;
  return any_of(a, kThings) || any_of(b, kThings) ||
         (ends_as_id(first) && ends_as_id(second) && !(any_of(a, kPeople) && any_of(b, kPeople)) &&
          !a[0].ends_with("er") && !b[0].ends_with("er") && !b[0].ends_with("ed"));
}

std::vector<ColumnPair> find_directed_pairs(const Row& header) {
  constexpr std::size_t kColumnsTried = 64;
  std::vector<Row> names;
  for (std::size_t i = 0; i < std::min(header.size(), kColumnsTried); ++i) names.push_back(words_in(header[i]));
  std::vector<ColumnPair> pairs;
  for (std::size_t from = 0; from < names.size(); ++from) {
    if (!any_of(names[from], kFromWords) || names_property(header[from])) continue;
    for (std::size_t to = 0; to < names.size(); ++to) {
      if (to != from && any_of(names[to], kToWords) && without(names[from], kFromWords) == without(names[to], kToWords))
        pairs.push_back({from, to});
    }
  }
  return pairs;
}

}  // namespace tvgraph::formats
