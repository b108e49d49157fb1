/* tvgraph from C, and from any language or database that can call C. Link libtvgraph_c.
 *
 * A function that can fail returns a status, and tvgraph_error() then says why. No exception leaves the library, and a
 * failure leaves the store as it was. Each handle is for one thread at a time; different handles may be used at once.
 */
#ifndef TVGRAPH_C_API_H_
#define TVGRAPH_C_API_H_

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum tvgraph_status {
  TVGRAPH_OK = 0,
  TVGRAPH_USAGE_ERROR = 1, /* a bad option, or a null argument */
  TVGRAPH_INPUT_ERROR = 2, /* edges or labels that cannot be used */
  TVGRAPH_STORE_ERROR = 3, /* the store is missing, busy or damaged, or the disk failed */
  TVGRAPH_INTERRUPTED = 4,
  TVGRAPH_NOT_FOUND = 5, /* the graph has no such node */
  TVGRAPH_OUT_OF_MEMORY = 6,
  TVGRAPH_OTHER_ERROR = 7
} tvgraph_status;

/* "major.minor.patch" */
const char* tvgraph_version(void);
/* One line on this thread's latest failure, valid until its next. */
const char* tvgraph_error(void);

/* The parts of a message. Later releases may add members at the end. */
typedef struct tvgraph_message {
  const char* file;   /* or store; "" for none */
  uint64_t line;      /* 0 for none */
  const char* fault;  /* what happened */
  const char* remedy; /* the way out; "" for none */
  const char* option; /* the first that the remedy names, or else the fault; "" for none */
} tvgraph_message;

/* Inside a tvgraph_message_fn, the message that it was given; elsewhere, that of tvgraph_error(). */
const tvgraph_message* tvgraph_message_parts(void);

/* Bytes that need no terminator. Those that tvgraph returns have one all the same. */
typedef struct tvgraph_text {
  const char* data;
  size_t size;
} tvgraph_text;

/* ---- A store, and the options for jobs on it */

typedef struct tvgraph_store tvgraph_store;

/* The store at `path`, which the first ingest makes; for NULL, a temporary one. */
tvgraph_status tvgraph_store_open(const char* path, tvgraph_store** store);
/* Takes NULL too. */
void tvgraph_store_close(tvgraph_store* store);
/* Its directory, valid until the next call on the store. A temporary one has "" until the first ingest makes it. */
const char* tvgraph_store_path(const tvgraph_store* store);

/* The names of all options in turn, then NULL. They are the command line's flags, as "temp_dir" for --temp-dir. */
const char* tvgraph_option_name(size_t index);
/* Later releases may add members at the end. */
typedef struct tvgraph_option {
  const char* name;
  const char* placeholder; /* for its value, in help; "" for a switch */
  const char* help;
  const char* operations; /* that heed it, apart by blanks: "ingest", "learn", "query", ... Others pass it over. */
  int for_files;          /* it names a file or says how to read one, and counts only where a file is read */
  int for_lasting_stores; /* it is of no use on a temporary store */
  int repeats;            /* it takes several values, with a line end between each two */
} tvgraph_option;
/* NULL when there is none such. */
const tvgraph_option* tvgraph_option_describe(const char* name);
/* Sets an option for later calls, spelled as on the command line; a switch takes "true" or "false". NULL unsets it. */
tvgraph_status tvgraph_set_option(tvgraph_store* store, const char* name, const char* value);
/* How common a class is among all nodes, on any positive scale. A NULL label unsets every share. */
tvgraph_status tvgraph_set_class_share(tvgraph_store* store, const char* label, double share);
/* Whether the options go together. Learning checks this too, but by then a long ingest has been paid for. */
tvgraph_status tvgraph_check_options(const tvgraph_store* store);
/* The bytes of memory and the threads that jobs will use, by the options or else by default. With these, a host can
 * hold its users to limits of its own. */
tvgraph_status tvgraph_get_resources(const tvgraph_store* store, uint64_t* memory, unsigned* threads);

/* A job makes one of these calls at a time, though not always from the same thread. NULL removes a callback. */
typedef void (*tvgraph_progress_fn)(void* user, const char* stage, const char* unit, uint64_t done,
                                    uint64_t total /* 0 when unknown */);
/* A choice that tvgraph made or, as a warning, something that may make the result other than expected. */
typedef void (*tvgraph_message_fn)(void* user, int is_warning, const char* message);
/* Polled often. Anything but 0 ends the job with TVGRAPH_INTERRUPTED. */
typedef int (*tvgraph_cancel_fn)(void* user);
tvgraph_status tvgraph_set_callbacks(tvgraph_store* store, tvgraph_progress_fn progress, tvgraph_message_fn message,
                                     tvgraph_cancel_fn cancel, void* user);

/* While this is set, jobs on the store end with TVGRAPH_INTERRUPTED. Unlike all else, it may be called from any thread
 * while one runs. */
void tvgraph_set_cancelled(tvgraph_store* store, int cancelled);

/* Writes how the host spells an option, with `value` unless that is "", into `text`, which has room for `size` bytes
 * with the terminator. For an operation, `value` is NULL. Leaving `text` empty says that the host has no such thing,
 * and remedies that need it are then left out. The messages of later calls on this store are spelled so. */
typedef void (*tvgraph_spelling_fn)(void* user, const char* name, const char* value, char* text, size_t size);
tvgraph_status tvgraph_set_spelling(tvgraph_store* store, tvgraph_spelling_fn spelling, void* user);

/* What the latest operation on this handle came to: the object that the command line prints under --json. It is "{}"
 * when that failed or gave rows, and valid until the next. */
const char* tvgraph_summary(const tvgraph_store* store);
/* One number of it, by its key: "accuracy", "memory/least", "confusion/0/1". NaN when there is none. */
double tvgraph_summary_number(const tvgraph_store* store, const char* key);

/* ---- Ingesting and learning
 *
 * Each job calls its `source` once, on the caller's thread. The source adds everything to the sink, in batches of any
 * size, which are copied. If an addition fails, the job fails in that way, whatever the source does next. Otherwise a
 * source that returns anything but TVGRAPH_OK ends the job with that status.
 */

typedef struct tvgraph_edge {
  tvgraph_text source; /* an id is any 1 to 4,096 bytes */
  tvgraph_text target;
  double weight; /* a similarity: finite, and not negative. An edge of weight 0 is dropped. */
} tvgraph_edge;

typedef struct tvgraph_edge_sink tvgraph_edge_sink;
typedef tvgraph_status (*tvgraph_edge_source)(void* user, tvgraph_edge_sink* sink);

tvgraph_status tvgraph_ingest(tvgraph_store* store, tvgraph_edge_source source, void* user);
tvgraph_status tvgraph_add_edges(tvgraph_edge_sink* sink, const tvgraph_edge* edges, size_t count);
/* Needed only for nodes that may have no edge. */
tvgraph_status tvgraph_add_nodes(tvgraph_edge_sink* sink, const tvgraph_text* ids, size_t count);

/* One cell of a table of features, read as a file's would be. A node's cells must come one after another. */
typedef struct tvgraph_feature {
  tvgraph_text node;
  tvgraph_text column;
  tvgraph_text text; /* empty when it is missing. With NULL data, `value` counts. */
  double value;      /* NaN when it is missing */
} tvgraph_feature;
tvgraph_status tvgraph_add_features(tvgraph_edge_sink* sink, const tvgraph_feature* cells, size_t count);

/* A value with the type that its source gives it, which is believed. tvgraph/cell.h says what each type means. */
typedef enum tvgraph_cell_type {
  TVGRAPH_CELL_MISSING = 0,
  TVGRAPH_CELL_UNTYPED = 1, /* these three have a `text` */
  TVGRAPH_CELL_TEXT = 2,
  TVGRAPH_CELL_CATEGORY = 3,
  TVGRAPH_CELL_FLAG = 4, /* these five have a `number`; a time, a clock and a duration are in seconds */
  TVGRAPH_CELL_WHOLE = 5,
  TVGRAPH_CELL_NUMBER = 6,
  TVGRAPH_CELL_TIME = 7,
  TVGRAPH_CELL_CLOCK = 8,
  TVGRAPH_CELL_LIST = 9 /* it has `items`, which are no lists */
} tvgraph_cell_type;

typedef struct tvgraph_cell {
  tvgraph_cell_type type;
  double number;
  tvgraph_text text;
  const struct tvgraph_cell* items;
  size_t item_count;
} tvgraph_cell;
/* One node's features: a cell for each of `count` columns. */
tvgraph_status tvgraph_add_cells(tvgraph_edge_sink* sink, tvgraph_text node, const tvgraph_text* columns,
                                 const tvgraph_cell* cells, size_t count);

/* Reads any format that the command line does. With the option "schema", it takes no paths. */
tvgraph_status tvgraph_ingest_files(tvgraph_store* store, const char* const* paths, size_t count);

typedef struct tvgraph_seed {
  tvgraph_text node;
  tvgraph_text label; /* a class, or a number; empty leaves the node unlabelled. With NULL data, `value` counts. */
  double value;       /* NaN leaves the node unlabelled */
} tvgraph_seed;

typedef struct tvgraph_seed_sink tvgraph_seed_sink;
typedef tvgraph_status (*tvgraph_seed_source)(void* user, tvgraph_seed_sink* sink);

/* Learns a label for every node that a seed can reach, and stores them under the option "name". */
tvgraph_status tvgraph_learn(tvgraph_store* store, tvgraph_seed_source source, void* user);
tvgraph_status tvgraph_add_seeds(tvgraph_seed_sink* sink, const tvgraph_seed* seeds, size_t count);

/* The same, with the time that each is as of: a TIME, a number, or a text in ISO 8601. */
tvgraph_status tvgraph_add_seeds_at(tvgraph_seed_sink* sink, const tvgraph_seed* seeds, const tvgraph_cell* times,
                                    size_t count);
tvgraph_status tvgraph_learn_file(tvgraph_store* store, const char* path);

/* Ingests and learns as `tvgraph run` does, which also looks for files that were given in each other's places. */
tvgraph_status tvgraph_run(tvgraph_store* store, const char* const* edges, size_t edge_count, const char* const* labels,
                           size_t label_count);

/* ---- Arrow's C streams as inputs */

struct ArrowArrayStream;
typedef struct tvgraph_arrow tvgraph_arrow;

/* Takes over `stream`: a table of edges, labels, features or ids, which can be read once, though not always on the
 * caller's thread. Messages call it `name`, and give a row's number as its line. */
tvgraph_status tvgraph_arrow_open(struct ArrowArrayStream* stream, const char* name, tvgraph_arrow** input);
/* Until `input` is closed, this stands wherever the path of a file of a table can, with the same options. */
const char* tvgraph_arrow_path(const tvgraph_arrow* input);
/* Takes NULL too. */
void tvgraph_arrow_close(tvgraph_arrow* input);

/* ---- Tables, in batches of columns. Each shows the result that the option "name" names as it is now, and may outlive
 * `store`, whose callbacks it goes on calling. */

typedef struct tvgraph_rows tvgraph_rows;

/* node, label, confidence and status, of the nodes with these ids in that order. With NULL, of those that the option
 * "node_list", "contradicted" or "class" picks, or else of all. */
tvgraph_status tvgraph_query(tvgraph_store* store, const tvgraph_text* ids, size_t count, tvgraph_rows** rows);
/* Rows that a model sees as if they had been appended, and that are not stored: files of edges along with the option
 * "features", the tables of the option "schema", or else what `source` adds. */
typedef struct tvgraph_shown {
  const char* const* paths;
  size_t path_count;
  tvgraph_edge_source source;
  void* user;
} tvgraph_shown;

/* The same columns for the graph as it is now, from the result's model or the one that the option "model" names.
 * `shown` may be NULL. If neither `ids` nor an option picks nodes, the rows are of those that are shown with features
 * or are new; with nothing shown, they are of all. */
tvgraph_status tvgraph_predict(tvgraph_store* store, const tvgraph_text* ids, size_t count, const tvgraph_shown* shown,
                               tvgraph_rows** rows);
/* Why the model gives that node its score: part, value and contribution. With a NULL `id`, part and importance over all
 * nodes. `shown` may be NULL. */
tvgraph_status tvgraph_contributions(tvgraph_store* store, const tvgraph_text* id, const tvgraph_shown* shown,
                                     tvgraph_rows** rows);
/* The node's row, then those of the neighbours that weigh most, with the columns weight and share. */
tvgraph_status tvgraph_explain(tvgraph_store* store, tvgraph_text id, tvgraph_rows** rows);
/* The nodes most worth labelling next, the best first: node, guess, confidence, neighbours and reason. */
tvgraph_status tvgraph_suggest(tvgraph_store* store, tvgraph_rows** rows);
/* Takes NULL too. */
void tvgraph_rows_close(tvgraph_rows* rows);

typedef enum tvgraph_type { TVGRAPH_TEXT = 0, TVGRAPH_NUMBER = 1, TVGRAPH_WHOLE = 2 } tvgraph_type;

/* Only the arrays of its type count. Later releases may add members at the end. */
typedef struct tvgraph_column {
  const char* name;
  const char* help;
  tvgraph_type type;
  const uint8_t* present; /* 1 for each row that has a value; the others have an empty text, NaN or 0 */
  const char* bytes;      /* the texts end to end, with no terminators: row i's is from offsets[i] to offsets[i + 1] */
  const int64_t* offsets;
  const double* numbers;
  const int64_t* wholes;
} tvgraph_column;

/* The columns in turn, then NULL. Each lasts as long as `rows`, and its arrays until the next batch. */
const tvgraph_column* tvgraph_rows_column(const tvgraph_rows* rows, size_t index);
/* Reads a batch of at most `most` rows into the columns. `count` gets how many it has: 0 at the end. */
tvgraph_status tvgraph_rows_next(tvgraph_rows* rows, size_t most, size_t* count);
/* How many of the ids that were asked for so far are not in the graph. They have no row. */
uint64_t tvgraph_rows_unknown_nodes(const tvgraph_rows* rows);
/* Writes the rows that are left as "tsv", "csv", "jsonl", "json" or "parquet"; for NULL, as the file is named. Here and
 * below, a file appears whole or not at all, and "-" is standard output. */
tvgraph_status tvgraph_rows_write(tvgraph_rows* rows, const char* path, const char* format);
/* Gives the rows that are left as an Arrow stream, which may outlive `rows`. Each further call gives the same rows
 * again, and `rows` is then good for nothing else. Ids and classes are int64 where all are plain whole numbers and none
 * was given as text, or uint64 where they were given so and need it, and classes that were given as floats or booleans
 * are those. */
tvgraph_status tvgraph_rows_to_arrow(tvgraph_rows* rows, struct ArrowArrayStream* stream);

/* ---- The other operations. tvgraph_summary() has what each found. */

/* True labels: a file, or with a NULL path what `source` adds. */
typedef struct tvgraph_truth {
  const char* path;
  tvgraph_seed_source source;
  void* user;
} tvgraph_truth;

/* How ingest would read the tables in those files, or the features that the source adds. It stores nothing. */
tvgraph_status tvgraph_schema(tvgraph_store* store, const tvgraph_shown* tables);
/* Scores the result on the nodes that were not its seeds, or with a NULL `truth` on those that it held out. */
tvgraph_status tvgraph_evaluate(tvgraph_store* store, const tvgraph_truth* truth);
/* Writes the graph with its labels as "graphml", "dot", "tsv" or "csv", or the result's model as "model"; for NULL, as
 * the file is named. */
tvgraph_status tvgraph_export(tvgraph_store* store, const char* path, const char* format);
/* Writes one page of HTML. `truth` may be NULL. */
tvgraph_status tvgraph_report(tvgraph_store* store, const char* path, const tvgraph_truth* truth);
tvgraph_status tvgraph_info(tvgraph_store* store);
/* Verifies every checksum and invariant. */
tvgraph_status tvgraph_check(tvgraph_store* store);
/* Removes the result and the checkpoint of that name. */
tvgraph_status tvgraph_remove(tvgraph_store* store, const char* name);

/* ---- Reading a result a row at a time */

typedef struct tvgraph_result tvgraph_result;

/* Later releases may add members at the end of these two structs. */
typedef struct tvgraph_result_info {
  uint64_t nodes;
  uint64_t edges;
  int has_classes;          /* or else real values */
  int stale;                /* the graph has grown since */
  const char* summary_json; /* the object that `tvgraph learn --json` prints */
} tvgraph_result_info;

typedef struct tvgraph_row {
  tvgraph_text node;
  const char* status; /* "seed", "learned", "unreached", "new" or "other table" */
  tvgraph_text label; /* its class; NULL data when it has none */
  double confidence;  /* from 0 to 1 beside a class, or else NaN */
  double value;       /* its real value, or else NaN */
} tvgraph_row;

/* The result that the option "name" names, as it is now, whatever is written later. It may outlive `store`. */
tvgraph_status tvgraph_result_open(const tvgraph_store* store, tvgraph_result** result);
/* Takes NULL too. */
void tvgraph_result_close(tvgraph_result* result);
/* Valid as long as the result. */
const tvgraph_result_info* tvgraph_result_describe(const tvgraph_result* result);
/* A row is valid until the next of these two calls on its result. Rows are quickest by rising index. */
tvgraph_status tvgraph_result_at(tvgraph_result* result, uint64_t index, const tvgraph_row** row);
tvgraph_status tvgraph_result_find(tvgraph_result* result, tvgraph_text id, const tvgraph_row** row);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif /* TVGRAPH_C_API_H_ */
