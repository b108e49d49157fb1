// What PostgreSQL looks for in the library.
#include "plugin/postgres/src/calls.h"

// The C library has the names tvgraph_learn and so on.
#define TVGRAPH_FUNCTION(name)            \
  PG_FUNCTION_INFO_V1(pg_tvgraph_##name); \
  Datum pg_tvgraph_##name(PG_FUNCTION_ARGS) { return tvgraph::postgres::enter(tvgraph::postgres::sql_##name, fcinfo); }

extern "C" {

PG_MODULE_MAGIC;

void _PG_init() { tvgraph::postgres::define_settings(); }

TVGRAPH_SQL_FUNCTIONS(TVGRAPH_FUNCTION)
}
