/* Calls what the release added to the C interface, through that release's header, against today's library. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tvgraph/c_api.h"

#define EXPECT(holds) \
  if (!(holds)) fprintf(stderr, "line %d: %s\n", __LINE__, tvgraph_error()), exit(1)

static tvgraph_text text(const char* bytes) { return (tvgraph_text){bytes, strlen(bytes)}; }

static tvgraph_status add_graph(void* user, tvgraph_edge_sink* sink) {
  const tvgraph_edge edges[] = {{text("a"), text("b"), 1}, {text("b"), text("c"), 0.01}, {text("c"), text("d"), 1}};
  const tvgraph_feature cells[] = {{text("a"), text("size"), text("1"), 0},
                                   {text("b"), text("size"), {NULL, 0}, 2},
                                   {text("c"), text("size"), {NULL, 0}, 8},
                                   {text("d"), text("size"), text("9"), 0}};
  (void)user;
  EXPECT(tvgraph_add_edges(sink, edges, 3) == TVGRAPH_OK);
  return tvgraph_add_features(sink, cells, 4);
}

static tvgraph_status add_labels(void* ids, tvgraph_seed_sink* sink) {
  const tvgraph_seed seeds[] = {{{ids, 1}, text("red"), 0}, {{(char*)ids + 1, 1}, text("blue"), 0}};
  return tvgraph_add_seeds(sink, seeds, 2);
}

static void spell(void* user, const char* name, const char* value, char* out, size_t size) {
  (void)user, (void)value;
  snprintf(out, size, "<%s>", name);
}

static size_t count_rows(tvgraph_rows* rows, const char* second_column) {
  size_t count = 0;
  EXPECT(strcmp(tvgraph_rows_column(rows, 1)->name, second_column) == 0);
  EXPECT(tvgraph_rows_column(rows, 0)->type == TVGRAPH_TEXT && tvgraph_rows_column(rows, 2)->type == TVGRAPH_NUMBER);
  EXPECT(tvgraph_rows_next(rows, 100, &count) == TVGRAPH_OK);
  tvgraph_rows_close(rows);
  return count;
}

int main(void) {
  tvgraph_store* store = NULL;
  tvgraph_rows* rows = NULL;
  uint64_t memory = 0;
  unsigned threads = 0;
  const tvgraph_text ids[] = {text("c"), text("nobody")};
  const tvgraph_truth truth = {NULL, add_labels, "bc"};
  const char* const missing = "/nonexistent/file.csv";

  EXPECT(tvgraph_store_open(NULL, &store) == TVGRAPH_OK && tvgraph_set_spelling(store, spell, NULL) == TVGRAPH_OK);
  EXPECT(strcmp(tvgraph_option_describe("fresh")->operations, "learn") == 0);
  EXPECT(tvgraph_set_option(store, "threads", "0") == TVGRAPH_USAGE_ERROR);
  EXPECT(strstr(tvgraph_message_parts()->fault, "<threads>") != NULL);
  EXPECT(tvgraph_set_option(store, "threads", "1") == TVGRAPH_OK);
  EXPECT(tvgraph_get_resources(store, &memory, &threads) == TVGRAPH_OK && memory > 0 && threads == 1);
  EXPECT(tvgraph_ingest_files(store, &missing, 1) == TVGRAPH_INPUT_ERROR);
  EXPECT(tvgraph_run(store, &missing, 1, &missing, 1) == TVGRAPH_INPUT_ERROR);
  EXPECT(tvgraph_ingest(store, add_graph, NULL) == TVGRAPH_OK && tvgraph_summary_number(store, "features") == 1);
  EXPECT(tvgraph_learn_file(store, missing) == TVGRAPH_INPUT_ERROR);
  tvgraph_set_cancelled(store, 1);
  EXPECT(tvgraph_learn(store, add_labels, "ad") == TVGRAPH_INTERRUPTED);
  tvgraph_set_cancelled(store, 0);
  EXPECT(tvgraph_learn(store, add_labels, "ad") == TVGRAPH_OK && strstr(tvgraph_summary(store), "\"evidence\""));

  EXPECT(tvgraph_query(store, ids, 2, &rows) == TVGRAPH_OK && tvgraph_rows_write(rows, "/dev/null", "csv") == 0);
  EXPECT(tvgraph_rows_unknown_nodes(rows) == 1);
  tvgraph_rows_close(rows);
  EXPECT(tvgraph_query(store, NULL, 0, &rows) == TVGRAPH_OK && count_rows(rows, "label") == 4);
  EXPECT(tvgraph_explain(store, ids[0], &rows) == TVGRAPH_OK && count_rows(rows, "label") == 3);
  EXPECT(tvgraph_suggest(store, &rows) == TVGRAPH_OK && count_rows(rows, "guess") <= 2);
  EXPECT(tvgraph_evaluate(store, &truth) == TVGRAPH_OK && tvgraph_summary_number(store, "accuracy") == 1);
  EXPECT(tvgraph_export(store, "/dev/null", "dot") == TVGRAPH_OK && tvgraph_summary_number(store, "edges") == 3);
  EXPECT(tvgraph_report(store, "/dev/null", &truth) == TVGRAPH_OK && tvgraph_check(store) == TVGRAPH_OK);
  EXPECT(tvgraph_info(store) == TVGRAPH_OK && tvgraph_summary_number(store, "memory/least") > 0);
  EXPECT(tvgraph_remove(store, "default") == TVGRAPH_OK && isnan(tvgraph_summary_number(store, "nothing")));
  tvgraph_store_close(store);
  return 0;
}
