#include "tools/generate/bank.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "storage/base/instant.h"

namespace tvgraph {
namespace {

constexpr double kOpeningDays = 165;
constexpr double kLastDay = 186;
constexpr double kJudgedOn = 14;
constexpr double kRefundedOn = 20;
constexpr std::uint64_t kAccountsOfARing = 250;  // that open in a row; the mules among them are one ring

std::string stamp(double day) {
  constexpr double kStart = 1735689600;  // of 2025
  const std::string text = spelled({kStart + std::floor(day * 86400), TimeKind::kDates});
  return text.find('T') == std::string::npos ? text + "T00:00:00" : text;  // other tools want all written alike
}

double log_normal(Random& random, double median, double spread) { return median * std::exp(spread * random.normal()); }

}  // namespace

bool Bank::is_mule(std::uint64_t account) const { return account >= shops_ && random_for(account, 0).uniform() < 0.03; }

double Bank::opening_day(std::uint64_t account) const {
  return account < shops_
             ? 0
             : kOpeningDays * static_cast<double>(account - shops_) / static_cast<double>(accounts_ - shops_);
}

std::uint64_t Bank::any_open_on(double day, Random& random) const {
  const double customers = std::min(day / kOpeningDays, 1.0) * static_cast<double>(accounts_ - shops_);
  return random.next() % (shops_ + static_cast<std::uint64_t>(customers));
}

std::uint64_t Bank::any_shop(Random& random) const {
  const double share = random.uniform();
  return static_cast<std::uint64_t>(share * share * static_cast<double>(shops_));
}

void Bank::add_account(std::uint64_t account, std::string& text) const {
  constexpr std::array kRegions = {"north", "south", "east", "west"};
  Random random = random_for(account, 1);
  const bool mule = is_mule(account);
  const double age = std::max(18.0, (mule ? 34 : 41) + 13 * random.normal());
  const char* const region = kRegions.at(random.next() % kRegions.size());
  fmt::format_to(std::back_inserter(text), "{},{},{:.0f},{},{}\n", account, stamp(opening_day(account)), age, region,
                 random.uniform() < (mule ? 0.62 : 0.8));
}

void Bank::add_payments(std::uint64_t account, std::string& text) const {
  Random random = random_for(account, 2);
  const auto pay = [&](std::uint64_t payer, std::uint64_t payee, double amount, const char* kind, double day) {
    if (payer != payee)
      fmt::format_to(std::back_inserter(text), "{},{},{:.2f},{},{}\n", payer, payee, amount, kind, stamp(day));
  };
  const bool mule = is_mule(account);
  const double opened = opening_day(account);
  const double mean_gap = log_normal(random, 6, 0.7);
  const auto after = [&](double day) { return day - mean_gap * std::log(random.uniform()); };
  for (double day = after(opened); day < (mule ? opened + kRefundedOn : kLastDay);) {
    const double amount = log_normal(random, 35, 1.1);
    const double way = random.uniform();
    const std::uint64_t other = way < 0.5 ? any_shop(random) : any_open_on(day, random);
    way < 0.8 ? pay(account, other, amount, way < 0.5 ? "card" : "transfer", day)
              : pay(other, account, amount, "transfer", day);
    day = after(day);
  }
  if (!mule && random.uniform() > 0.06) return;
  for (std::uint64_t takings = 1 + random.next() % 5; takings > 0; --takings) {
    const double day = opened + (kJudgedOn - 1) * random.uniform();
    const double amount = log_normal(random, mule ? 200 : 120, 0.9);
    const std::uint64_t victim = any_open_on(day, random);
    pay(victim, account, amount, "transfer", day);
    if (mule) pay(account, victim, amount, "refund", opened + kRefundedOn);
    if (random.uniform() > (mule ? 0.7 : 0.1)) continue;
    const std::uint64_t onward = any_open_on(day, random);
    const double share = 0.8 + 0.2 * random.uniform();
    pay(account, onward, share * amount, "transfer", day + random.uniform() / 2);
  }
}

void Bank::add_logins(std::uint64_t account, std::string& text) const {
  Random random = random_for(account, 3);
  const bool mule = is_mule(account);
  const double opened = opening_day(account);
  fmt::format_to(std::back_inserter(text), "{},{},{}\n", account, account, stamp(opened));
  if (random.uniform() > (mule ? 0.45 : 0.2)) return;
  // A ring lasts for weeks at any size of the bank, so its earlier members are known by the time of the later ones.
  const std::uint64_t rings_at_once = std::max<std::uint64_t>(accounts_ / 4 / kAccountsOfARing, 1);
  const std::uint64_t ring = account / kAccountsOfARing + random.next() % rings_at_once;
  const std::uint64_t device = mule ? accounts_ + ring : any_open_on(opened, random);
  fmt::format_to(std::back_inserter(text), "{},{},{}\n", account, device, stamp(opened + 5 * random.uniform()));
}

void Bank::add_verdict(std::uint64_t account, std::string& text) const {
  if (account < shops_) return;
  fmt::format_to(std::back_inserter(text), "{},{},{}\n", account, stamp(opening_day(account) + kJudgedOn),
                 is_mule(account) ? "fraud" : "fine");
}

}  // namespace tvgraph
