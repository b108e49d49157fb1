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

/* The names of all options in turn, then NULL. They are the command line's flags, as "temp_dir" for --temp-dir. */
const char* tvgraph_option_name(size_t index);
/* Sets an option for later calls, spelled as on the command line; a switch takes "true" or "false". NULL unsets it. */
tvgraph_status tvgraph_set_option(tvgraph_store* store, const char* name, const char* value);
/* How common a class is among all nodes, on any positive scale. A NULL label unsets every share. */
tvgraph_status tvgraph_set_class_share(tvgraph_store* store, const char* label, double share);
/* Whether the options go together. Learning checks this too, but by then a long ingest has been paid for. */
tvgraph_status tvgraph_check_options(const tvgraph_store* store);

/* A job makes one of these calls at a time, though not always from the same thread. NULL removes a callback. */
typedef void (*tvgraph_progress_fn)(void* user, const char* stage, const char* unit, uint64_t done,
                                    uint64_t total /* 0 when unknown */);
/* A choice that tvgraph made or, as a warning, something that may make the result other than expected. */
typedef void (*tvgraph_message_fn)(void* user, int is_warning, const char* message);
/* Polled often. Anything but 0 ends the job with TVGRAPH_INTERRUPTED. */
typedef int (*tvgraph_cancel_fn)(void* user);
tvgraph_status tvgraph_set_callbacks(tvgraph_store* store, tvgraph_progress_fn progress, tvgraph_message_fn message,
                                     tvgraph_cancel_fn cancel, void* user);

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

/* ---- Reading a result */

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
  const char* status; /* "seed", "learned", "unreached" or "new" */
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
