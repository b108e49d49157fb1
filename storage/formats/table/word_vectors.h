#pragma once

#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// word2vec and GloVe write a word and its numbers a line, and any quote or comment mark belongs to the word. If `text`
// is such a file, the result has those words in quotes, as a table would. Otherwise it is `text`.
StreamPtr with_words_quoted(StreamPtr text);

}  // namespace tvgraph::formats
