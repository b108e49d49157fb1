/* Looks into a stored result, as `tvgraph evaluate`, `suggest`, `query --explain` and `export` do.
 *
 *   review STORE TRUTH NODE EXPORT
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <tvgraph/c_api.h>

static void print_cell(const tvgraph_column* column, size_t row) {
  if (!column->present[row]) return;
  if (column->type == TVGRAPH_TEXT) {
    fwrite(column->bytes + column->offsets[row], 1, (size_t)(column->offsets[row + 1] - column->offsets[row]), stdout);
  } else if (column->type == TVGRAPH_WHOLE) {
    printf("%" PRId64, column->wholes[row]);
  } else {
    printf("%.4g", column->numbers[row]);
  }
}

/* Prints any table, a batch at a time, and closes it. */
static tvgraph_status print_rows(tvgraph_rows* rows) {
  size_t width = 0;
  size_t count = 0;
  tvgraph_status status = TVGRAPH_OK;
  while (tvgraph_rows_column(rows, width) != NULL) ++width;
  for (size_t i = 0; i < width; ++i) printf("%s%c", tvgraph_rows_column(rows, i)->name, i + 1 < width ? '\t' : '\n');
  do {
    status = tvgraph_rows_next(rows, 1024, &count);
    for (size_t row = 0; row < count; ++row) {
      for (size_t i = 0; i < width; ++i) {
        print_cell(tvgraph_rows_column(rows, i), row);
        putchar(i + 1 < width ? '\t' : '\n');
      }
    }
  } while (count > 0);
  tvgraph_rows_close(rows);
  return status;
}

int main(int argc, char** argv) {
  if (argc != 5) {
    fputs("usage: review STORE TRUTH NODE EXPORT\n", stderr);
    return 2;
  }
  const tvgraph_truth truth = {argv[2], NULL, NULL};
  const tvgraph_text node = {argv[3], strlen(argv[3])};
  tvgraph_store* store = NULL;
  tvgraph_rows* rows = NULL;
  /* Every status but TVGRAPH_OK is true. */
  int failed = tvgraph_store_open(argv[1], &store) || tvgraph_evaluate(store, &truth);
  if (!failed) puts(tvgraph_summary(store));
  failed = failed || tvgraph_suggest(store, &rows) || print_rows(rows) || tvgraph_explain(store, node, &rows) ||
           print_rows(rows) || tvgraph_export(store, argv[4], NULL);
  if (failed) fprintf(stderr, "%s\n", tvgraph_error());
  tvgraph_store_close(store);
  return failed;
}
