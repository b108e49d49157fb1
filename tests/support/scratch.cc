#include "tests/support/scratch.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace tvgraph::testing {

Scratch::Scratch() : root_(std::filesystem::temp_directory_path() / "tvgraph-test-XXXXXX") {
  if (::mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make " + root_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view content) const {
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

std::string as_flag(const Mention& mention) {
  if (mention.kind == Mention::Kind::kOperation) return "`tvgraph " + mention.name + "`";
  std::string flag = "--" + (mention.name == "export_format" ? "format" : mention.name);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return mention.value.empty() ? flag : flag + (mention.value.starts_with('-') ? "=" : " ") + mention.value;
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

std::string shared_path(std::string_view name) {
  const std::string path = TVGRAPH_SOURCE_DIR "/../shared/" + std::string(name);
  return std::filesystem::exists(path) ? path : "";
}

}  // namespace tvgraph::testing
