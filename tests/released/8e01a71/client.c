/* Calls every function of the release's C header, which lies beside this file, in today's library. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tvgraph/c_api.h>

#define REQUIRE(holds) require(holds, #holds)

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "not so: %s (%s)\n", what, tvgraph_error());
  exit(1);
}

static tvgraph_text text(const char* string) { return (tvgraph_text){string, strlen(string)}; }

static tvgraph_status graph(void* user, tvgraph_edge_sink* sink) {
  const tvgraph_edge edges[] = {{text("a"), text("b"), 1}, {text("b"), text("c"), 0.1}, {text("c"), text("d"), 1}};
  const tvgraph_text lone = text("lone");
  const tvgraph_status status = tvgraph_add_edges(sink, edges, 3);
  (void)user;
  return status != TVGRAPH_OK ? status : tvgraph_add_nodes(sink, &lone, 1);
}

static tvgraph_status seeds(void* user, tvgraph_seed_sink* sink) { return tvgraph_add_seeds(sink, user, 3); }

struct Heard {
  int progress;
  int warnings;
  int polls;
};

static void on_progress(void* user, const char* stage, const char* unit, uint64_t done, uint64_t total) {
  ((struct Heard*)user)->progress += *stage != '\0' && *unit != '\0' && (total == 0 || done <= total);
}
static void on_message(void* user, int is_warning, const char* message) {
  ((struct Heard*)user)->warnings += is_warning && strstr(message, "stranger") != NULL;
}
static int on_cancel(void* user) { return ++((struct Heard*)user)->polls == 0; }

static int has_option(const char* name) {
  for (size_t i = 0; tvgraph_option_name(i) != NULL; ++i) {
    if (strcmp(tvgraph_option_name(i), name) == 0) return 1;
  }
  return 0;
}

static void learn_classes(tvgraph_store* store) {
  tvgraph_seed given[] = {
      {text("a"), text("left"), 0}, {text("d"), text("right"), 0}, {text("stranger"), text("left"), 0}};
  tvgraph_result* result = NULL;
  const tvgraph_row* row = NULL;
  REQUIRE(!tvgraph_set_class_share(store, "left", 1) && !tvgraph_set_class_share(store, "right", 1));
  REQUIRE(!tvgraph_check_options(store) && !tvgraph_learn(store, seeds, given) && !tvgraph_result_open(store, &result));
  const tvgraph_result_info* info = tvgraph_result_describe(result);
  REQUIRE(info->nodes == 5 && info->edges == 3 && info->has_classes && !info->stale);
  REQUIRE(strstr(info->summary_json, "\"seeds\":2") != NULL);
  REQUIRE(!tvgraph_result_find(result, text("c"), &row) && strcmp(row->label.data, "right") == 0);
  REQUIRE(strcmp(row->status, "learned") == 0 && row->confidence > 0.5 && isnan(row->value));
  REQUIRE(!tvgraph_result_find(result, text("lone"), &row) && strcmp(row->status, "unreached") == 0 &&
          !row->label.data);
  REQUIRE(!tvgraph_result_at(result, 4, &row) && tvgraph_result_at(result, 5, &row) == TVGRAPH_USAGE_ERROR);
  REQUIRE(tvgraph_result_find(result, text("nobody"), &row) == TVGRAPH_NOT_FOUND);
  tvgraph_result_close(result);
  REQUIRE(!tvgraph_set_class_share(store, NULL, 0));
}

static void learn_values(tvgraph_store* store) {
  tvgraph_seed given[] = {{text("a"), {NULL, 0}, 0.5}, {text("d"), {NULL, 0}, 12.5}, {text("b"), {NULL, 0}, NAN}};
  tvgraph_result* result = NULL;
  const tvgraph_row* row = NULL;
  REQUIRE(!tvgraph_set_option(store, "method", "lp") && !tvgraph_set_option(store, "name", "values"));
  REQUIRE(!tvgraph_learn(store, seeds, given) && !tvgraph_result_open(store, &result));
  /* Resistances of 1, 10 and 1 in series. */
  REQUIRE(!tvgraph_result_find(result, text("b"), &row) && row->value > 1.499 && row->value < 1.501);
  tvgraph_result_close(result);
}

int main(void) {
  const char* const options[] = {"append",
                                 "checkpoint_seconds",
                                 "consensus_rounds",
                                 "duplicates",
                                 "epsilon",
                                 "fresh",
                                 "io",
                                 "iterations",
                                 "kappa",
                                 "lambda",
                                 "memory",
                                 "method",
                                 "mu",
                                 "name",
                                 "precision",
                                 "replace",
                                 "resume",
                                 "task",
                                 "temp_dir",
                                 "threads",
                                 "tolerance"};
  struct Heard heard = {0, 0, 0};
  tvgraph_store* store = NULL;
  for (size_t i = 0; i < sizeof options / sizeof *options; ++i) require(has_option(options[i]), options[i]);
  REQUIRE(strchr(tvgraph_version(), '.') != NULL && !tvgraph_store_open(NULL, &store));
  REQUIRE(!tvgraph_set_callbacks(store, on_progress, on_message, on_cancel, &heard));
  REQUIRE(tvgraph_learn(store, seeds, NULL) == TVGRAPH_STORE_ERROR);
  REQUIRE(!tvgraph_ingest(store, graph, NULL) && tvgraph_ingest(store, graph, NULL) == TVGRAPH_INPUT_ERROR);
  learn_classes(store);
  learn_values(store);
  REQUIRE(heard.progress > 0 && heard.warnings == 1 && heard.polls > 0);
  tvgraph_store_close(store);
  return 0;
}
