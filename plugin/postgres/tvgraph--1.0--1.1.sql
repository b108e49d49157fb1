\echo Use "ALTER EXTENSION tvgraph UPDATE" to load this file. \quit

CREATE FUNCTION tvgraph_store_predict(store text, nodes text[] DEFAULT NULL, edges text DEFAULT NULL,
                                      features text DEFAULT NULL, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_predict';
COMMENT ON FUNCTION tvgraph_store_predict IS 'labels from the kept model, which also sees rows that are not stored';

CREATE FUNCTION tvgraph_store_export_model(store text, path text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_export_model';
COMMENT ON FUNCTION tvgraph_store_export_model IS 'writes the model of a stored result to a file on the server';

CREATE FUNCTION tvgraph_schema(features text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_schema';
COMMENT ON FUNCTION tvgraph_schema IS 'the type that each column of a query for features would be read as';
