#include "plugin/postgres/src/catalog.h"

#include <nlohmann/json.hpp>

#include <algorithm>

// Last.
#include "plugin/postgres/src/value_reader.h"

namespace tvgraph::postgres {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CatalogColumn, name, type, type_name, readable, made_from)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ForeignKey, columns, parent, parent_columns, match, spelled_alike, leads_to_a_row)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CatalogTable, id, schema, name, has_rows, is_partition, hides_rows, ancestors,
                                   columns, key, foreign_keys, referrers)

namespace {

using nlohmann::json;

// Each of these is an expression about the table c of pg_class.

constexpr const char* kAncestors = R"sql(
  ARRAY(WITH RECURSIVE up (id) AS (SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid
                                   UNION SELECT inhparent FROM pg_inherits JOIN up ON inhrelid = id)
        SELECT id::int8 FROM up))sql";

constexpr const char* kColumns = R"sql(
  ARRAY(SELECT json_build_object(
          'name', a.attname, 'type', a.atttypid::int8, 'type_name', format_type(a.atttypid, NULL),
          'readable', (has_schema_privilege(c.relnamespace, 'USAGE')
                       AND has_column_privilege(c.oid, a.attnum, 'SELECT')) IS TRUE,
          'made_from', ARRAY(SELECT used.attname FROM pg_attrdef f
                             JOIN pg_depend d ON d.classid = 'pg_attrdef'::regclass AND d.objid = f.oid
                                             AND d.refclassid = 'pg_class'::regclass AND d.refobjid = c.oid
                             JOIN pg_attribute used ON used.attrelid = c.oid AND used.attnum = d.refobjsubid
                             WHERE f.adrelid = c.oid AND f.adnum = a.attnum AND used.attnum <> a.attnum))
        FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum))sql";

constexpr const char* kKey = R"sql(
  coalesce((SELECT array_agg(a.attname ORDER BY k.place)
            FROM pg_index i, unnest(i.indkey::int2[]) WITH ORDINALITY AS k (attnum, place), pg_attribute a
            WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
              AND k.place <= i.indnkeyatts AND a.attrelid = c.oid AND a.attnum = k.attnum
            GROUP BY i.indexrelid, i.indisprimary
            ORDER BY i.indisprimary DESC, bool_and(a.attnotnull) DESC, 1 LIMIT 1), '{}'))sql";

// Rows match as PostgreSQL's own checks match them: by the constraint's operator, in the parent's collation.
constexpr const char* kForeignKeys = R"sql(
  ARRAY(SELECT json_build_object(
          'columns', array_agg(own.attname ORDER BY k.place),
          'parent', coalesce(pg_partition_root(f.confrelid), f.confrelid)::oid::int8,
          'parent_columns', array_agg(other.attname ORDER BY k.place),
          'match', string_agg(format('p.%I%s OPERATOR(%s.%s) t.%I%s%s', other.attname, casts.other,
                                     o.oprnamespace::regnamespace, o.oprname, own.attname, casts.own,
                                     ' COLLATE ' || quote_ident(space.nspname) || '.' || quote_ident(order_.collname)),
                              ' AND ' ORDER BY k.place),
          'spelled_alike', bool_and(coalesce(order_.collisdeterministic, true) AND (
                             ARRAY[own.atttypid, other.atttypid] <@ '{int2, int4, int8}'::regtype[]::oid[] OR
                             ARRAY[own.atttypid, other.atttypid] <@ '{text, varchar}'::regtype[]::oid[] OR
                             ARRAY[own.atttypid, other.atttypid] <@ '{uuid}'::regtype[]::oid[])),
          'leads_to_a_row', bool_and(o.oprname = '=') AND coalesce(pg_partition_root(f.confrelid) = f.confrelid, true))
        FROM pg_constraint f
        CROSS JOIN unnest(f.conkey, f.confkey, f.conpfeqop) WITH ORDINALITY AS k (own, other, operator, place)
        JOIN pg_attribute own ON own.attrelid = f.conrelid AND own.attnum = k.own
        JOIN pg_attribute other ON other.attrelid = f.confrelid AND other.attnum = k.other
        JOIN pg_operator o ON o.oid = k.operator
        CROSS JOIN LATERAL (
          SELECT min(cast_) FILTER (WHERE oid = o.oprleft), min(cast_) FILTER (WHERE oid = o.oprright)
          FROM pg_type, format('::%s.%I', typnamespace::regnamespace, typname) AS cast_
          WHERE oid IN (o.oprleft, o.oprright) AND typtype <> 'p') AS casts (other, own)
        LEFT JOIN pg_collation order_ ON order_.oid = other.attcollation
        LEFT JOIN pg_namespace space ON space.oid = order_.collnamespace
        WHERE f.contype = 'f' AND f.conparentid = 0 AND coalesce(pg_partition_root(f.conrelid), f.conrelid) = c.oid
        GROUP BY f.oid, f.conkey, f.conname, f.confrelid ORDER BY f.conkey, f.conname))sql";

// A table comes before those that inherit from it.
constexpr const char* kReferrers = R"sql(
  ARRAY(SELECT r.oid::int8 FROM pg_class r
        WHERE r.oid IN (SELECT coalesce(pg_partition_root(f.conrelid), f.conrelid) FROM pg_constraint f
                        WHERE f.contype = 'f' AND f.conparentid = 0 AND f.confrelid = c.oid)
        ORDER BY EXISTS (SELECT FROM pg_inherits WHERE inhrelid = r.oid), r.oid))sql";

}  // namespace

const CatalogColumn* CatalogTable::find(const std::string& column) const {
  const auto found = std::ranges::find(columns, column, &CatalogColumn::name);
  return found != columns.end() ? &*found : nullptr;
}

bool CatalogTable::can_read(const std::vector<std::string>& some) const {
  return std::ranges::all_of(some,
                             [&](const std::string& each) { return find(each) != nullptr && find(each)->readable; });
}

CatalogTable describe_table(const Queries& queries, TableId id) {
  const json found = json::parse(queries.ask_catalog(
      std::string("SELECT json_build_object('id', c.oid::int8, 'schema', n.nspname, 'name', c.relname,"
                  " 'has_rows', c.relkind IN ('r', 'p', 'v', 'm', 'f'), 'is_partition', c.relispartition,"
                  " 'hides_rows', row_security_active(c.oid), 'ancestors', ") +
      kAncestors + ", 'columns', " + kColumns + ", 'key', " + kKey + ", 'foreign_keys', " + kForeignKeys +
      ", 'referrers', " + kReferrers + ") FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace" +
      " WHERE c.oid = '" + std::to_string(id) + "'"));
  if (found.is_null())
    throw Error(sqlstate::kUndefinedTable, "there is no table with the OID " + std::to_string(id), "Give its name.");
  auto table = found.get<CatalogTable>();
  for (CatalogColumn& column : table.columns) {
    ValueReader reader;
    Column read;
    guard([&] { column.can_be_feature = reader.can_be_feature(column.type, read); });
  }
  return table;
}

std::optional<TableId> find_table(const Queries& queries, const std::string& schema, const std::string& name) {
  const json found = json::parse(queries.ask_catalog(
      "SELECT c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace, text(" + quoted_text(name) +
      ") AS wanted WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND (n.nspname || '.' || c.relname = wanted" +
      " OR c.relname = wanted AND n.nspname = " + quoted_text(schema) + ") ORDER BY c.relname = wanted DESC"));
  return found.is_null() ? std::nullopt : std::optional(found.get<TableId>());
}

std::vector<std::string> column_names(const Queries& queries, const std::string& source) {
  return json::parse(queries.ask_catalog("SELECT to_json(ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = " +
                                         quoted_text(source) +
                                         "::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum))"))
      .get<std::vector<std::string>>();
}

}  // namespace tvgraph::postgres
