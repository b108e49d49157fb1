#include "storage/base/paged_file.h"

#include <gtest/gtest.h>

#include "storage/base/random.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

TEST(PagedFile, AgreesWithAStringInAnyMemory) {
  const Scratch scratch;
  for (const std::size_t memory : {0 * kKiB, 5 * kKiB, 1024 * kKiB}) {
    std::string expected(50'001, '\0');
    PagedFile file(expected.size(), memory, scratch.root());
    Random random(1, memory);
    for (int turn = 0; turn < 400; ++turn) {
      const std::size_t offset = random.next() % expected.size();
      std::string bytes(std::min<std::size_t>(random.next() % 3000, expected.size() - offset), static_cast<char>(turn));
      if (turn % 3 == 2) {
        file.write(offset, bytes.data(), bytes.size());
        expected.replace(offset, bytes.size(), bytes);
      } else {
        file.read(offset, bytes.data(), bytes.size());
        ASSERT_TRUE(bytes == expected.substr(offset, bytes.size())) << turn << " in " << memory;
      }
    }
  }
}

}  // namespace
}  // namespace tvgraph::testing
