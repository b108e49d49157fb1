#pragma once

#include <initializer_list>
#include <string_view>

#include "tvgraph/message.h"

// How to write a message that names an option:
//
//   throw InputError(Place(file, line), "the weight is negative", {phrase("use {} to ignore it",
//   option("unweighted"))});
//
// A front end leaves out a remedy whose option it lacks.
namespace tvgraph {

Phrase option(std::string_view name, std::string_view value = {});
// "a or b", or the one of these options that a front end has.
Phrase either_option(std::string_view a, std::string_view b);
Phrase operation(std::string_view name);

// `pattern` with each "{}" replaced by the next argument.
Phrase fill_in(std::string_view pattern, std::initializer_list<Phrase> arguments);
template <class... Arguments>
Phrase phrase(std::string_view pattern, const Arguments&... arguments) {
  return fill_in(pattern, {Phrase(arguments)...});
}

}  // namespace tvgraph
