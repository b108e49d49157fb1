\echo Use "CREATE EXTENSION tvgraph" to load this file. \quit

-- No function sets search_path, since the queries that it is given must mean what they do to the caller. The library
-- takes its arguments by position, and fills the columns by name.

CREATE FUNCTION tvgraph_learn(edges text DEFAULT NULL, seeds text DEFAULT NULL, features text DEFAULT NULL,
                              options jsonb DEFAULT '{}', nodes text DEFAULT NULL)
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE c ROWS 100000 AS 'MODULE_PATHNAME', 'pg_tvgraph_learn';
COMMENT ON FUNCTION tvgraph_learn IS 'a label for every node, from queries for the edges, the seeds and the features';

CREATE FUNCTION tvgraph_suggest(edges text DEFAULT NULL, seeds text DEFAULT NULL, features text DEFAULT NULL,
                                options jsonb DEFAULT '{}', nodes text DEFAULT NULL)
RETURNS TABLE (node text, guess text, confidence double precision, neighbours bigint, reason text)
LANGUAGE c ROWS 10 AS 'MODULE_PATHNAME', 'pg_tvgraph_suggest';
COMMENT ON FUNCTION tvgraph_suggest IS 'learns, and gives the nodes most worth labelling next';

CREATE FUNCTION tvgraph_summary() RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_summary';
COMMENT ON FUNCTION tvgraph_summary IS 'what the latest call that learned in this session found';

-- Apache AGE. Every vertex and edge of a graph is in two parent tables of its schema. STABLE keeps the caller's snapshot.

CREATE FUNCTION tvgraph_learn_age(graph name, property text, weight text DEFAULT NULL, features text[] DEFAULT NULL,
                                  options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE plpgsql STABLE ROWS 100000 SET search_path = pg_catalog, pg_temp AS $function$
DECLARE
  -- A property, by its name as a JSON string.
  access constant text := 'ag_catalog.agtype_access_operator(properties, %L::ag_catalog.agtype)';
  vertices text;
  edges text;
  feature_columns text;
  has_edges boolean;
  has_value boolean;
  named record;
BEGIN
  IF graph IS NULL OR property IS NULL OR array_position(features, NULL) IS NOT NULL THEN
    RAISE null_value_not_allowed USING MESSAGE = 'tvgraph: the name of the graph or of a property is NULL',
      HINT = 'Give it a value.';
  END IF;
  IF NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'age') THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'tvgraph: Apache AGE is not in this database',
      HINT = 'Run CREATE EXTENSION age, or give tvgraph_learn() queries on plain tables.';
  END IF;
  IF to_regclass(format('%I._ag_label_vertex', graph)) IS NULL THEN
    RAISE undefined_object USING MESSAGE = format('tvgraph: there is no graph "%s"', graph),
      HINT = 'ag_catalog.ag_graph lists the graphs.';
  END IF;
  IF property = ANY (features) THEN
    RAISE invalid_parameter_value
      USING MESSAGE = format('tvgraph: "%s" holds the labels, so it cannot be one of the features', property),
      HINT = 'Leave it out of them.';
  END IF;

  vertices := format('%I._ag_label_vertex', graph);
  -- As in MATCH, an edge counts only when the caller can see both its ends.
  edges := format('%1$I._ag_label_edge e
                   WHERE EXISTS (SELECT FROM %2$s v WHERE v.id OPERATOR(ag_catalog.=) e.start_id)
                     AND EXISTS (SELECT FROM %2$s v WHERE v.id OPERATOR(ag_catalog.=) e.end_id)', graph, vertices);

  -- A graph has no schema, so a misspelt property would be NULL everywhere.
  FOR named IN SELECT key, 'vertex' AS holder FROM unnest(property || features) AS key
               UNION ALL SELECT weight, 'edge' WHERE weight IS NOT NULL LOOP
    EXECUTE format('SELECT EXISTS (SELECT FROM %I.%I WHERE %s IS NOT NULL)', graph, '_ag_label_' || named.holder,
                   format(access, to_json(named.key))) INTO has_value;
    IF NOT has_value THEN
      RAISE undefined_column USING HINT = 'Check its spelling and its case.',
        MESSAGE = format('tvgraph: no %s of the graph has the property "%s"', named.holder, named.key);
    END IF;
  END LOOP;

  EXECUTE format('SELECT EXISTS (SELECT FROM %I._ag_label_edge)', graph) INTO has_edges;
  SELECT string_agg(format(access, to_json(key)) || format(' AS %I', key), ', ') INTO feature_columns
  FROM unnest(features) AS key;
  RETURN QUERY SELECT * FROM @extschema@.tvgraph_learn(
    edges => CASE WHEN has_edges THEN
      concat('SELECT start_id, end_id',
             CASE WHEN weight IS NOT NULL THEN format(', %s AS %I', format(access, to_json(weight)), weight) END,
             ' FROM ', edges) END,
    seeds => format('SELECT id, %s AS %I FROM %s', format(access, to_json(property)), property, vertices),
    features => 'SELECT id, ' || feature_columns || ' FROM ' || vertices,
    options => options,
    nodes => 'SELECT id FROM ' || vertices);
END
$function$;
COMMENT ON FUNCTION tvgraph_learn_age IS 'a label for every vertex of a graph of Apache AGE, from one of its properties';

-- Named stores.

CREATE FUNCTION tvgraph_store_ingest(store text, edges text DEFAULT NULL, features text DEFAULT NULL,
                                     options jsonb DEFAULT '{}', nodes text DEFAULT NULL) RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_ingest';
COMMENT ON FUNCTION tvgraph_store_ingest IS 'makes a named store, or appends to one';

CREATE FUNCTION tvgraph_store_learn(store text, seeds text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_learn';
COMMENT ON FUNCTION tvgraph_store_learn IS 'learns on a named store, and keeps the result there';

CREATE FUNCTION tvgraph_store_labels(store text, nodes text[] DEFAULT NULL, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, scores jsonb)
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_labels';
COMMENT ON FUNCTION tvgraph_store_labels IS 'the stored labels of some nodes, or of all';

CREATE FUNCTION tvgraph_store_explain(store text, id text, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, label text, confidence double precision, status text, weight double precision,
               share double precision, votes jsonb)
LANGUAGE c ROWS 10 AS 'MODULE_PATHNAME', 'pg_tvgraph_store_explain';
COMMENT ON FUNCTION tvgraph_store_explain IS 'a node''s row, then those of the neighbours that weigh most';

CREATE FUNCTION tvgraph_store_suggest(store text, options jsonb DEFAULT '{}')
RETURNS TABLE (node text, guess text, confidence double precision, neighbours bigint, reason text)
LANGUAGE c ROWS 10 AS 'MODULE_PATHNAME', 'pg_tvgraph_store_suggest';
COMMENT ON FUNCTION tvgraph_store_suggest IS 'the nodes most worth labelling next';

CREATE FUNCTION tvgraph_store_evaluate(store text, truth text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_evaluate';
COMMENT ON FUNCTION tvgraph_store_evaluate IS 'scores a stored result against true labels';

CREATE FUNCTION tvgraph_store_info(store text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_info';
COMMENT ON FUNCTION tvgraph_store_info IS 'the size of a stored graph, and the summaries of its results';

CREATE FUNCTION tvgraph_store_check(store text, options jsonb DEFAULT '{}') RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_check';
COMMENT ON FUNCTION tvgraph_store_check IS 'verifies every checksum of a named store';

CREATE FUNCTION tvgraph_store_remove(store text, name text) RETURNS jsonb
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_remove';
COMMENT ON FUNCTION tvgraph_store_remove IS 'removes one result from a named store';

CREATE FUNCTION tvgraph_store_drop(store text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'pg_tvgraph_store_drop';
COMMENT ON FUNCTION tvgraph_store_drop IS 'removes a named store';

CREATE FUNCTION tvgraph_stores() RETURNS TABLE (store text, bytes bigint)
LANGUAGE c ROWS 10 AS 'MODULE_PATHNAME', 'pg_tvgraph_stores';
COMMENT ON FUNCTION tvgraph_stores IS 'the named stores of the current role';
