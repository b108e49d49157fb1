// Arrow streams as inputs.
#include "tvgraph/arrow.h"

#include "plugin/c/guard.h"

using namespace tvgraph::c;

struct tvgraph_arrow {
  tvgraph::ArrowInput input;
};

tvgraph_status tvgraph_arrow_open(ArrowArrayStream* stream, const char* name, tvgraph_arrow** input) {
  return guarded([&] {
    *required(input, "input") = nullptr;
    *input = new tvgraph_arrow{{required(stream, "stream"), required(name, "name")}};
  });
}

const char* tvgraph_arrow_path(const tvgraph_arrow* input) {
  return input != nullptr ? input->input.path().c_str() : "";
}

void tvgraph_arrow_close(tvgraph_arrow* input) { delete input; }
