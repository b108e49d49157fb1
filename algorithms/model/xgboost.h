#pragma once

#include <xgboost/c_api.h>

#include <memory>

#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph::xgboost {

using Handle = std::unique_ptr<void, int (*)(void*)>;

inline void check(int status) {
  if (status != 0) throw Error("XGBoost failed: " + quote(XGBGetLastError()));
}

}  // namespace tvgraph::xgboost
