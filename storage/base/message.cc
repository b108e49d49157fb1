#include "tvgraph/message.h"

#include <algorithm>
#include <utility>

#include "tvgraph/error.h"

namespace tvgraph {
namespace {

std::string plainly(const Mention& mention) {
  return mention.value.empty() ? mention.name : mention.name + ' ' + mention.value;
}

// Those of the alternatives that the front end has.
std::string spell(const std::vector<Mention>& mentions, const Spelling& spelling) {
  std::string text;
  for (const Mention& mention : mentions) {
    const std::string spelled = spelling ? spelling(mention) : plainly(mention);
    if (!spelled.empty()) text.append(text.empty() ? "" : " or ").append(spelled);
  }
  return text;
}

bool can_be_followed(const Phrase& remedy, const Spelling& spelling) {
  return std::all_of(remedy.parts.begin(), remedy.parts.end(), [&](const Phrase::Part& part) {
    return part.mentions.empty() || !spell(part.mentions, spelling).empty();
  });
}

}  // namespace

Phrase::Phrase(std::string_view text) {
  if (!text.empty()) parts.push_back({std::string(text), {}});
}
Phrase::Phrase(const std::string& text) : Phrase(std::string_view(text)) {}
Phrase::Phrase(const char* text) : Phrase(std::string_view(text)) {}

Phrase& Phrase::operator+=(const Phrase& more) {
  parts.insert(parts.end(), more.parts.begin(), more.parts.end());
  return *this;
}

std::string Phrase::text(const Spelling& spelling) const {
  std::string whole;
  for (const Part& part : parts) {
    const std::string spelled = spell(part.mentions, spelling);
    whole.append(part.text).append(spelled.empty() ? spell(part.mentions, {}) : spelled);
  }
  return whole;
}

std::string Message::remedy(const Spelling& spelling) const {
  std::string text;
  for (const Phrase& each : remedies) {
    if (can_be_followed(each, spelling)) text.append(text.empty() ? "" : ", or ").append(each.text(spelling));
  }
  return text;
}

std::string Message::text(const Spelling& spelling) const {
  std::string line = place.file;
  if (place.line > 0) line.append(":").append(std::to_string(place.line));
  line.append(line.empty() ? "" : ": ").append(fault.text(spelling));
  if (const std::string way_out = remedy(spelling); !way_out.empty()) line.append(" (").append(way_out).append(")");
  return line;
}

Error::Error(const std::string& fault) : Error(Phrase(fault)) {}
Error::Error(const char* fault) : Error(Phrase(fault)) {}
Error::Error(const Phrase& fault, std::vector<Phrase> remedies) : Error(Place(), fault, std::move(remedies)) {}
Error::Error(const Place& place, const Phrase& fault, std::vector<Phrase> remedies)
    : Error(Message{place, fault, std::move(remedies)}) {}
Error::Error(Message message)
    : std::runtime_error(message.text()), message_(std::make_shared<const Message>(std::move(message))) {}

}  // namespace tvgraph
