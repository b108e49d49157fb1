#pragma once

#include <cstdint>
#include <string>

#include "storage/base/random.h"

namespace tvgraph {

// A made-up bank, an account at a time and in constant memory. Accounts open through half a year, and each is judged on
// its 14th day. Three in a hundred are money mules, which take large payments in and pass them on, and often share a
// device with others of their ring. Honest traders and families look a little like them. A mule's takings are refunded
// on its 20th day, so a model that sees past the day of a verdict finds the answer there.
class Bank {
 public:
  static constexpr const char* kSchema = R"({"tables": {
  "account": {"file": "accounts.csv", "key": "id", "time": "opened"},
  "payment": {"file": "payments.csv", "time": "paid_at", "links": {"payer": "account", "payee": "account"}},
  "login": {"file": "logins.csv", "time": "at", "links": {"account": "account", "device": "device"}}
}}
)";
  static constexpr const char* kAccountHeader = "id,opened,age,region,verified\n";
  static constexpr const char* kPaymentHeader = "payer,payee,amount,kind,paid_at\n";
  static constexpr const char* kLoginHeader = "account,device,at\n";
  static constexpr const char* kVerdictHeader = "account,decided_at,verdict\n";

  Bank(std::uint64_t accounts, std::uint64_t seed) : accounts_(accounts), shops_(accounts / 100), seed_(seed) {}

  // Each appends an account's lines of one table.
  void add_account(std::uint64_t account, std::string& text) const;
  void add_payments(std::uint64_t account, std::string& text) const;
  void add_logins(std::uint64_t account, std::string& text) const;
  void add_verdict(std::uint64_t account, std::string& text) const;

 private:
  Random random_for(std::uint64_t account, std::uint64_t purpose) const { return {seed_, 4 * account + purpose}; }
  bool is_mule(std::uint64_t account) const;
  double opening_day(std::uint64_t account) const;
  std::uint64_t any_open_on(double day, Random& random) const;
  std::uint64_t any_shop(Random& random) const;

  std::uint64_t accounts_;
  std::uint64_t shops_;  // the first accounts, which are open from the start
  std::uint64_t seed_;
};

}  // namespace tvgraph
