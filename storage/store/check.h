#pragma once

#include "storage/base/context.h"
#include "storage/store/store.h"

namespace tvgraph {

// Verifies every checksum of a store opened with Access::kVerify, and that its tables agree with each other and with
// the catalog. Throws StoreError at the first damage.
void check_store(const Store& store, const Context& context);

}  // namespace tvgraph
