#include "tvgraph/tvgraph.h"

const char* tvgraph::version() { return TVGRAPH_VERSION; }
