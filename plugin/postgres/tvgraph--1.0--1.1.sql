\echo Use "ALTER EXTENSION tvgraph UPDATE" to load this file. \quit

CREATE FUNCTION tvgraph_schema(features text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_schema';
COMMENT ON FUNCTION tvgraph_schema IS 'the type that each column of a query for features would be read as';

-- Linked tables.

CREATE FUNCTION tvgraph_learn_table(table_name regclass, column_name text, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE c ROWS 100000 AS 'MODULE_PATHNAME', 'pg_tvgraph_learn_table';
COMMENT ON FUNCTION tvgraph_learn_table IS 'a label for every row of a table, from the tables that foreign keys join to it';

CREATE FUNCTION tvgraph_store_ingest_table(store text, table_name regclass, column_name text,
                                           options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_ingest_table';
COMMENT ON FUNCTION tvgraph_store_ingest_table IS 'makes a named store of a table and those that foreign keys join to it';

CREATE FUNCTION tvgraph_store_append(store text, queries jsonb DEFAULT NULL, new_rows jsonb DEFAULT NULL,
                                     options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_append';
COMMENT ON FUNCTION tvgraph_store_append IS 'adds rows to the tables of a named store';

-- These two can now do without their query.

CREATE OR REPLACE FUNCTION tvgraph_store_learn(store text, seeds text DEFAULT NULL, options jsonb DEFAULT '{}')
RETURNS jsonb LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_learn';

CREATE OR REPLACE FUNCTION tvgraph_store_evaluate(store text, truth text DEFAULT NULL, options jsonb DEFAULT '{}')
RETURNS jsonb LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_evaluate';

-- Models.

CREATE FUNCTION tvgraph_store_predict(store text, nodes text[] DEFAULT NULL, edges text DEFAULT NULL,
                                      features text DEFAULT NULL, options jsonb DEFAULT '{}',
                                      new_rows jsonb DEFAULT NULL, asked text DEFAULT NULL)
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb, "time" text)
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_predict';
COMMENT ON FUNCTION tvgraph_store_predict IS 'labels from the kept model, which also sees rows that are not stored';

CREATE FUNCTION tvgraph_store_contributions(store text, id text DEFAULT NULL, edges text DEFAULT NULL,
                                            features text DEFAULT NULL, options jsonb DEFAULT '{}',
                                            new_rows jsonb DEFAULT NULL)
RETURNS TABLE (part text, value text, contribution double precision, importance double precision)
LANGUAGE c ROWS 100 AS 'MODULE_PATHNAME', 'pg_tvgraph_store_contributions';
COMMENT ON FUNCTION tvgraph_store_contributions IS 'the parts of a node''s score, or what matters over all nodes';

CREATE FUNCTION tvgraph_store_export_model(store text, path text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_export_model';
COMMENT ON FUNCTION tvgraph_store_export_model IS 'writes the model of a stored result to a file on the server';

-- Apache AGE, with its edges' directions, labels and properties.

CREATE OR REPLACE FUNCTION tvgraph_learn_age(graph name, property text, weight text DEFAULT NULL,
                                             features text[] DEFAULT NULL, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE c STABLE ROWS 100000 AS 'MODULE_PATHNAME', 'pg_tvgraph_learn_age';
