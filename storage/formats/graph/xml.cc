#include "storage/formats/graph/xml.h"

#include <expat.h>
#include <fmt/format.h>
#include <malloc.h>

#include <cstdlib>
#include <exception>
#include <new>
#include <vector>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

// New versions of expat deprecate the functions that give a place, and old ones lack their successors.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace tvgraph::formats {
namespace {

// Expat holds a whole tag, and every distinct name, so only its allocator can bound it. Its hooks carry no context,
// and a document is parsed on one thread.
constexpr std::size_t kParserMemory = 8 * kMiB;
thread_local std::size_t parser_bytes = 0;

void* resize_block(void* block, std::size_t size) {
  const std::size_t others = parser_bytes - ::malloc_usable_size(block);
  if (size > kParserMemory || others + size > kParserMemory) return nullptr;
  void* resized = std::realloc(block, std::max<std::size_t>(size, 1));
  if (resized != nullptr) parser_bytes = others + ::malloc_usable_size(resized);
  return resized;
}

void free_block(void* block) {
  parser_bytes -= ::malloc_usable_size(block);
  std::free(block);
}

constexpr XML_Memory_Handling_Suite kBoundedMemory = {[](std::size_t size) { return resize_block(nullptr, size); },
                                                      resize_block, free_block};

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlParser {
 public:
  XmlParser(Stream& stream, std::string_view root, XmlHandler& handler)
      : stream_(stream),
        root_(root),
        handler_(handler),
        parser_(XML_ParserCreate_MM("UTF-8", &kBoundedMemory, nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(parser, call<&XmlParser::start>, call<&XmlParser::end>);
    XML_SetCharacterDataHandler(parser, call<&XmlParser::text>);
    XML_SetParamEntityParsing(parser, XML_PARAM_ENTITY_PARSING_NEVER);
    // Without these two, expat would leave out such an entity's text and go on.
    XML_SetExternalEntityRefHandler(
        parser, [](XML_Parser, const char*, const char*, const char*, const char*) { return int{XML_STATUS_ERROR}; });
    XML_SetSkippedEntityHandler(parser, call<&XmlParser::skipped>);
  }

  void parse() {
    // XML allows nothing before its declaration, but an editor or a template may have left blank lines there.
    const std::string_view head = stream_.peek(kKiB);
    const std::size_t blank = std::find_if_not(head.begin(), head.end(), is_space) - head.begin();
    lines_before_ = count_line_ends(head.substr(0, blank));
    stream_.skip(blank);
    for (bool last = false; !last;) {
      const std::string_view block = stream_.peek(Stream::kBlock);
      last = block.empty();
      if (XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()), last ? 1 : 0) != XML_STATUS_OK)
        fail(last);
      stream_.skip(block.size());
    }
  }

 private:
  // An exception may not pass through expat's frames, so it waits until they are gone.
  template <auto method, class... Arguments>
  static void call(void* data, Arguments... arguments) {
    auto& self = *static_cast<XmlParser*>(data);
    if (self.failure_) return;
    try {
      try {
        (self.*method)(arguments...);
      } catch (const BadLine& fault) {
        fail_at(self.stream_.name(), self.line(), fault.message().fault, fault.message().remedies);
      }
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  std::uint64_t line() const { return lines_before_ + XML_GetCurrentLineNumber(parser_.get()); }

  void start(const char* name, const char** attributes) {
    if (wants_text_.empty() && local_name(name) != root_) {
      throw BadLine(fmt::format("the document is {}, not \"{}\"", quote(name), root_),
                    {phrase("check {}", option("format"))});
    }
    if (wants_text_.size() >= kDeepestNesting) throw BadLine("elements are nested deeper than the limit of 256");
    text_.clear();
    wants_text_.push_back(handler_.start({local_name(name), attributes, line()}));
  }

  void end(const char* name) {
    handler_.end(local_name(name), text_);
    text_.clear();
    wants_text_.pop_back();
  }

  void text(const char* data, int size) {
    if (!wants_text_.back()) return;
    if (text_.size() > kLongestLine) throw BadLine("a value is longer than the limit of 1 MiB");
    text_.append(data, size);
  }

  void skipped(const char* name, int is_parameter) {
    if (is_parameter != 0) return;
    throw BadLine(fmt::format("the entity {} is defined outside {}, which is never read; write its text in place",
                              quote(name), stream_.name()));
  }

  [[noreturn]] void fail(bool at_end) const {
    if (failure_) std::rethrow_exception(failure_);
    const XML_Error code = XML_GetErrorCode(parser_.get());
    if (code == XML_ERROR_NO_MEMORY)
      fail_at(stream_.name(), line(), "a tag is longer than the limit of 1 MiB; is a quote left open?");
    if (code == XML_ERROR_EXTERNAL_ENTITY_HANDLING) {
      fail_at(stream_.name(), line(), "an external entity is never read; write its text in place");
    }
    fail_at(stream_.name(), line(),
            fmt::format("bad XML at column {}: {}; {}", XML_GetCurrentColumnNumber(parser_.get()) + 1,
                        XML_ErrorString(code), at_end ? "is the file whole?" : "mend it, or export it again"));
  }

  Stream& stream_;
  std::string_view root_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::uint64_t lines_before_ = 0;
  std::vector<bool> wants_text_;  // for each open element
  std::string text_;
  std::exception_ptr failure_;
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (pair[0] == attribute) return pair[1];
  }
  return std::nullopt;
}

void read_xml(Stream& stream, std::string_view root, XmlHandler& handler) { XmlParser(stream, root, handler).parse(); }

}  // namespace tvgraph::formats
