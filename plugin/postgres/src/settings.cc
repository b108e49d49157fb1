#include "plugin/postgres/src/settings.h"

#include <climits>

#include "plugin/postgres/src/backend.h"

extern "C" {
#include <catalog/pg_authid.h>
#include <miscadmin.h>
#include <utils/acl.h>
#include <utils/guc.h>
#include <utils/guc_tables.h>
}

namespace tvgraph::postgres {
namespace {

constexpr int kLeastMegabytes = 128;
constexpr int kDefaultMegabytes = 1024;
constexpr int kDefaultThreads = 4;
constexpr int kMostThreads = 4096;

char* directory = nullptr;
int max_megabytes = kDefaultMegabytes;
int max_threads = kDefaultThreads;
bool set_by_client = false;

bool check_directory(char** value, void** /*extra*/, GucSource /*source*/) {
  if (**value == '\0' || is_absolute_path(*value)) return true;
  GUC_check_errdetail("It must be an absolute path.");
  return false;
}

// Until the library is loaded, any client may give its settings a value as it connects. PostgreSQL then refuses that
// value, but has already forgotten the administrator's, so the caps would fall back to their defaults.
bool client_has_displaced_a_setting() {
  int count = 0;
#if PG_VERSION_NUM >= 160000
  config_generic** settings = get_guc_variables(&count);
#else
  config_generic** settings = get_guc_variables();
  count = GetNumConfigOptions();
#endif
  for (int i = 0; i < count; ++i) {
    const config_generic& setting = *settings[i];
    if (pg_strncasecmp(setting.name, "tvgraph.", strlen("tvgraph.")) == 0 && setting.reset_source == PGC_S_CLIENT &&
        setting.reset_scontext == PGC_BACKEND)
      return true;
  }
  return false;
}

}  // namespace

void define_settings() {
  set_by_client = client_has_displaced_a_setting();
  DefineCustomStringVariable("tvgraph.directory", "The directory under which named stores lie.",
                             "Without one, there are only temporary stores.", &directory, "", PGC_SUSET,
                             GUC_SUPERUSER_ONLY, check_directory, nullptr, nullptr);
  DefineCustomIntVariable("tvgraph.max_memory", "The most memory that a call may use, and the default.", nullptr,
                          &max_megabytes, kDefaultMegabytes, kLeastMegabytes, INT_MAX, PGC_SUSET, GUC_UNIT_MB, nullptr,
                          nullptr, nullptr);
  DefineCustomIntVariable("tvgraph.max_threads", "The most threads that a call may compute on.", nullptr, &max_threads,
                          kDefaultThreads, 1, kMostThreads, PGC_SUSET, 0, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("tvgraph");
}

Allowance allowance() {
  if (set_by_client) {
    throw Error(sqlstate::kInsufficientPrivilege, "this connection's options set what only an administrator may",
                "Connect without options that start with \"tvgraph.\".");
  }
  Allowance allowed{.memory = static_cast<std::uint64_t>(max_megabytes) << 20,
                    .threads = static_cast<unsigned>(max_threads)};
  guard([&] { allowed.may_name_files = has_privs_of_role(GetUserId(), ROLE_PG_WRITE_SERVER_FILES); });
  return allowed;
}

std::string stores_directory() {
  constexpr const char* kHint = "An administrator sets tvgraph.directory to a directory that the server can write to.";
  if (directory == nullptr || *directory == '\0')
    throw Error(sqlstate::kNotInPrerequisiteState, "named stores are turned off", kHint);
  std::error_code ignored;
  if (!std::filesystem::is_directory(directory, ignored))
    throw Error(sqlstate::kNotInPrerequisiteState, "the directory of named stores is missing", kHint);
  return directory;
}

}  // namespace tvgraph::postgres
