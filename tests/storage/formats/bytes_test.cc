#include "storage/base/bytes.h"

#include <archive.h>
#include <archive_entry.h>
#include <gtest/gtest.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <chrono>
#include <filesystem>

#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

using namespace std::string_literals;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string pack(const char* format, const char* filter, const Members& members, const char* options = "") {
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (*filter != '\0') archive_write_add_filter_by_name(writer, filter);
  archive_write_set_options(writer, options);
  archive_write_set_bytes_in_last_block(writer, 1);
  std::string bytes(kMiB, '\0');
  std::size_t used = 0;
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [path, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  bytes.resize(used);
  return bytes;
}

std::string compress(const char* filter, const std::string& content, const char* options = "") {
  return pack("raw", filter, {{"data", content}}, options);
}

// A path of that many edges, as a file and as the rows that it gives.
std::pair<std::string, Lines> path_graph(int edges) {
  std::pair<std::string, Lines> graph;
  for (int i = 0; i < edges; ++i) {
    graph.first += std::to_string(i) + "," + std::to_string(i + 1) + "\n";
    graph.second.push_back(edge_row(std::to_string(i), std::to_string(i + 1)));
  }
  return graph;
}

// Standard input as a pipe that holds `content`, and stays open until close().
class Pipe {
 public:
  explicit Pipe(const std::string& content) {
    EXPECT_EQ(::pipe(ends_.data()), 0);
    EXPECT_EQ(::write(ends_[1], content.data(), content.size()), static_cast<ssize_t>(content.size()));
    saved_stdin_ = ::dup(STDIN_FILENO);
    ::dup2(ends_[0], STDIN_FILENO);
  }
  ~Pipe() {
    close();
    ::dup2(saved_stdin_, STDIN_FILENO);
    ::close(saved_stdin_);
    ::close(ends_[0]);
  }
  void close() { ::close(std::exchange(ends_[1], -1)); }

 private:
  std::array<int, 2> ends_ = {};
  int saved_stdin_ = -1;
};

constexpr std::array kFilters = {"gzip", "bzip2", "xz", "zstd"};

TEST(Compression, IsUndoneWhateverTheFileIsCalled) {
  const auto [text, rows] = path_graph(20000);
  for (const char* filter : kFilters) {
    SCOPED_TRACE(filter);
    expect_rows(read_edges(compress(filter, text)), rows);
    expect_rows(read_edges(compress(filter, "a,b\n") + compress(filter, "b,c\n")), {"a|b", "b|c"});
    expect_rows(read_edges(pack("pax", filter, {{"edges.csv", "a,b\n"}})), {"a|b"});
  }
  expect_rows(read_edges(pack("zip", "", {{"edges.csv", text}})), rows);
  expect_rows(read_edges(pack("zip", "", {{"raw/edge.csv.gz", compress("gzip", "a,b\n")}})), {"a|b"});
}

TEST(Compression, RefusesAFileCutAnywhere) {
  const std::string text = path_graph(30).first;
  std::vector<std::string> files = {pack("zip", "", {{"e.csv", text}}), pack("ustar", "gzip", {{"out.e", text}})};
  for (const char* filter : kFilters) files.push_back(compress(filter, text));
  for (const std::string& file : files) {
    for (std::size_t size = 10; size < file.size(); ++size) {
      SCOPED_TRACE(file.substr(0, 2) + " cut to " + std::to_string(size));
      expect_says(read_edges(file.substr(0, size), {.text = {.skip_bad_lines = true}}).error,
                  "is truncated or damaged near byte");
    }
  }
}

TEST(Compression, RefusesAWrongChecksumOrADamagedSecondPart) {
  std::string gzip = compress("gzip", "a,b\n");
  gzip[gzip.size() - 6] ^= 1;
  std::string zip = pack("zip", "", {{"e.csv", "ann,bo\n"}}, "zip:compression=store");
  zip[zip.find("ann")] = 'A';
  expect_refused_edges({{gzip, "incorrect data check"}, {zip, "is truncated or damaged"}});
  for (const char* filter : kFilters) {
    expect_says(read_edges(compress(filter, "a,b\n") + "?" + compress(filter, "b,c\n").substr(1)).error, "damaged");
  }
}

// To compress with such a window would take ten times as much memory.
std::string with_wide_window(std::string xz) {
  constexpr std::size_t kBlockHeader = 12;
  xz[kBlockHeader + 4] = 28;  // 64 MiB
  const auto checksum = static_cast<std::uint32_t>(crc32(0, reinterpret_cast<const Bytef*>(&xz[kBlockHeader]), 8));
  return xz.replace(kBlockHeader + 8, 4, bytes_of(checksum));
}

TEST(Compression, RefusesToFillAWindowThatTheBudgetLacks) {
  const std::string comments = repeated("# " + std::string(1021, 'x') + "\n", 16 * kKiB);
  std::string file = compress("zstd", comments + "a,b\n");
  expect_rows(read_edges(file), {"a|b"});
  file[5] = static_cast<char>((26 - 10) << 3);  // the frame's window, as a power of two
  expect_says(read_edges(file).error, "needs a window of 64.0 MiB");
  expect_says(read_edges(compress("zstd", "b,c\n") + file).error, "needs a window of 64.0 MiB");
  const std::string small = compress("xz", "b,c\n", "xz:compression-level=0");
  expect_says(read_edges(small + with_wide_window(compress("xz", comments, "xz:compression-level=0"))).error,
              "needs a window of 64.0 MiB");
}

TEST(Archive, GivesTheMemberThatHoldsTheContent) {
  const std::string konect = pack("ustar", "bzip2", {{"k/README.k", "x"}, {"k/ent.k.name", "x"}, {"k/out.k", "1 2\n"}});
  expect_rows(read_edges(konect), {"1|2"});
  const std::string zip =
      pack("zip", "", {{"__MACOSX/._edges.csv", "x"}, {"d/target.csv", "a,red\n"}, {"d/edges.csv", "a,b\n"}});
  const Outcome edges = read_edges(zip);
  expect_rows(edges, {"a|b"});
  expect_says(edges.notes, "reading \"d/edges.csv\"");
  expect_rows(read_labels(zip), {"a|red"});
}

TEST(Archive, AsksWhichOfTwoLikeMembers) {
  const std::string zip = pack("zip", "", {{"one.csv", "a,b\n"}, {"d/two.csv", "c,d\nbad\n"}});
  expect_says(read_edges(zip).error, "\"one.csv\", \"d/two.csv\"; name one as f/FILE");
  expect_rows(read_edges(zip, {}, "f/one.csv"), {"a|b"});
  expect_says(read_edges(zip, {}, "f/d/two.csv").error, "f/d/two.csv:2: ");
  expect_says(read_edges(zip, {}, "f/three.csv").error, "has no file \"three.csv\"");
  expect_says(read_edges("a,b\n", {}, "f/one.csv").error, "is neither a directory nor an archive");
}

TEST(Archive, GivesTheLatestCopyOfAMember) {
  const Members members = {{"out.k", "a,b\n"}, {"README", "x"}, {"./out.k", "b,c\n"}};
  for (const std::string& archive :
       {pack("ustar", "", members), pack("pax", "gzip", members), pack("zip", "", members)}) {
    expect_rows(read_edges(archive), {"b|c"});
    expect_rows(read_edges(archive, {}, "f/out.k"), {"b|c"});
  }
}

TEST(Archive, KnowsNamesThatAreNotAscii) {
  expect_rows(read_edges(pack("gnutar", "", {{"é.csv", "a,b\n"}, {"猫.csv", "b,c\n"}}), {}, "f/猫.csv"), {"b|c"});
  expect_rows(read_edges(pack("zip", "", {{"\x82.csv", "a,b\n"}, {"e.csv", "b,c\n"}}), {}, "f/é.csv"), {"a|b"});
}

TEST(Folder, OfPartsIsOneTable) {
  const Scratch scratch;
  const auto folder = [&](const std::string& name, const Members& files) {
    for (const auto& [path, content] : files) {
      std::filesystem::create_directories(std::filesystem::path(scratch.path(name + "/" + path)).parent_path());
      scratch.write(name + "/" + path, content);
    }
    return read_edge_paths({scratch.path(name)});
  };
  const Outcome spark = folder("spark", {{"_SUCCESS", ""},
                                         {".part-0.crc", "x"},
                                         {"_temporary/part-3.csv", "x"},
                                         {"part-10.csv", "to,from\nd,c"},
                                         {"part-0.csv", ""},
                                         {"part-2.csv.gz", compress("gzip", "to,from\nc,b")},
                                         {"part-1.csv", "to,from\nb,a\n"}});
  EXPECT_EQ(spark.nodes.size(), 4U);
  expect_rows(spark, {"a|b", "b|c", "c|d"});
  expect_warning(spark, "");
  expect_rows(folder("split", {{"xaa", "to,from\nb,a\n"}, {"xab", "c,b\n"}}), {"a|b", "b|c"});
  expect_warning(folder("hive", {{"day=1/000000_0", "a\x01z\n"}}), "folders such as \"day=1\"");
  expect_says(folder("mixed", {{"edges.csv", "a,b\n"}, {"labels.csv", "a,x\n"}}).error, "name the files in it");
  expect_says(folder("turned", {{"1.csv", "from,to\na,b\n"}, {"2.csv", "to,from\nc,b\n"}}).error,
              "has them in another order");
}

TEST(OtherFiles, AreRefusedByName) {
  expect_refused_edges({
      {pack("zip", "", {{"[Content_Types].xml", ""}, {"xl/workbook.xml", ""}}), "save the sheet as CSV"},
      {pack("zip", "", {{"mimetype", ""}, {"content.xml", ""}}), "save the sheet as CSV"},
      {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "save the sheet as CSV"},
      {"<?xml version=\"1.0\"?><svg>", "f: is XML with the root \"svg\""},
      {"<?xml version=\"1.0\"?>\n<Workbook xmlns=\"x\">", "save the sheet as CSV"},
      {"PAR1\x15\x04", "Parquet"},
      {"<!DOCTYPE html>\n<html><body>404 Not Found", "is a web page"},
      {"{\"nodes\": [], \"links\": []}", "is JSON"},
      {"\x7F"
       "ELF" +
           std::string(100, '\0'),
       "f:1: holds binary data at byte 5"},
  });
}

// `text` in UTF-16 or UTF-32, by the size of its characters.
template <class Char>
std::string wide(std::basic_string_view<Char> text, bool big_endian) {
  std::string bytes;
  for (const Char c : text) {
    for (std::size_t i = 0; i < sizeof c; ++i) bytes += static_cast<char>(c >> 8 * (big_endian ? sizeof c - 1 - i : i));
  }
  return bytes;
}

TEST(Encoding, RecognisesUtf16AndUtf32) {
  for (const bool big_endian : {false, true}) {
    expect_rows(read_edges(wide<char16_t>(u"\uFEFFfrom\tto\r\nZoë\t😀\r\n", big_endian)), {"Zoë|😀"});
    expect_rows(read_edges(wide<char16_t>(u"from\tto\r\nZoë\t😀\r\n", big_endian)), {"Zoë|😀"});
    expect_rows(read_labels(wide<char32_t>(U"\uFEFFZoë,猫\n", big_endian)), {"Zoë|猫"});
    expect_rows(read_nodes(wide<char16_t>(u"\uFEFFZoë\n", big_endian)), {"Zoë"});
  }
  expect_says(read_edges(wide<char16_t>(u"\uFEFFa,b\nc,d", false) + "x").error,
              "f:2: the byte 0x78 is not valid UTF-16");
}

TEST(Encoding, GuessesOnlyAWesternCodePageAndSaysSo) {
  const Outcome western = read_edges("Zoë,b\r\nJos\xE9,\x80\r\n");
  expect_rows(western, {"Zoë|b", "José|€"});
  expect_says(western.warnings, "f:2: is not UTF-8, so the byte 0xE9 is read as Windows-1252");
  const std::string cyrillic = "a,b\n\xC8\xE2\xE0\xED,b\n";
  expect_says(read_edges(cyrillic).error, "f:2: the byte 0xC8 is not UTF-8");
  expect_rows(read_edges(cyrillic, {.text = {.encoding = "windows-1251"}}), {"a|b", "Иван|b"});
  expect_rows(read_edges("Иван,b\n", {.text = {.encoding = "windows-1251"}}), {"Иван|b"});
  expect_rows(read_edges("\x83\x7C,b\n", {.text = {.encoding = "shift_jis"}}), {"ポ|b"});  // its second byte is a bar
}

TEST(Encoding, DecodesEveryByteAndHoldsNoLetterBack) {
  const auto read = [](const std::string& bytes, const std::string& encoding) {
    return read_edges(bytes, {.text = {.encoding = encoding, .header = false}});
  };
  expect_rows(read("a,\xF9\xEC", "windows-1255"), {"a|של"});
  expect_rows(read("a,ca\xEC", "windows-1258"), {"a|cá"});
  expect_rows(read("+AOk-,b\n", "utf-7"), {"é|b"});
  expect_rows(read("\x81\x6B\x82\x25", "ibm037"), {"a|b"});
  expect_rows(read("a,b\n", "ibm037"), {"a|b"});
  const std::string ascii = repeated("a,b\n", 40000);
  EXPECT_EQ(read(ascii + "\x1B$BG-\x1B(B,b\n", "iso-2022-jp").rows.back(), "猫|b");
  EXPECT_EQ(read(ascii + "b,a\xEC", "windows-1258").rows.back(), "b|á");
  EXPECT_EQ(read(ascii + "b,aé", "windows-1258").rows.back(), "b|aé");
  const Outcome yen = read("\\,a\n\x83\x7C,\\\n", "shift_jis");
  EXPECT_EQ(yen.nodes.size(), 3U);
}

TEST(Encoding, KeepsCharactersWholeAcrossBlocks) {
  const Outcome outcome = read_edges(repeated("猫,😀é\n", 30000));
  expect_rows(outcome, Lines(30000, "猫|😀é"));
  EXPECT_EQ(outcome.warnings, "");
}

TEST(Stdin, IsReadLikeAFileEvenAsAnArchive) {
  for (const std::string& content : {"a,b\n"s, pack("zip", "", {{"README", "x"}, {"e.csv", "a,b\n"}})}) {
    Pipe pipe(content);
    pipe.close();
    const Outcome outcome = read_edge_paths({"-"});
    expect_rows(outcome, {"a|b"});
    EXPECT_TRUE(outcome.notes.starts_with("stdin"));
  }
}

TEST(Stdin, CanBeCancelledWhileQuiet) {
  struct Impatient : Monitor {
    bool cancelled() override { return std::chrono::steady_clock::now() > deadline; }
    std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  } monitor;
  const Pipe pipe("a,b\n");
  EXPECT_THROW(open_edge_files({"-"})->read(Context({}, &monitor), [](const EdgeBatch&) {}), Interrupted);
}

TEST(Progress, CountsTheStoredBytesOfAllFiles) {
  struct Last : Monitor {
    void progress(const Progress& now) override { seen = now; }
    Progress seen;
  } monitor;
  const Scratch scratch;
  const std::string zip = pack("zip", "", {{"e.csv", "a,b\n"}});
  open_edge_files({scratch.write("a", "b,c\n"), scratch.write("b", zip)})
      ->read(Context({}, &monitor), [](const EdgeBatch&) {});
  EXPECT_EQ(monitor.seen.done, 4 + zip.size());
  EXPECT_EQ(monitor.seen.total, 4 + zip.size());
}

}  // namespace
}  // namespace tvgraph::testing
