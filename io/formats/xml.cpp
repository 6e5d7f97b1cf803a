#include "io/formats/xml.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <exception>

#include "parallel/function_ref.hpp"

namespace shoal {
namespace {

constexpr std::size_t kDeepestElement = 256;

class XmlReader {
 public:
  XmlReader(TextFile& file, const XmlListener& listener)
      : file_(file),
        listener_(listener),
        // The text has been decoded, and is UTF-8 whatever it declares.
        parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), opened, closed);
    XML_SetCharacterDataHandler(parser_.get(), characters);
    XML_SetStartDoctypeDeclHandler(parser_.get(), document_type);
  }

  void read() {
    std::string block(kChunkBytes, 0);
    for (bool is_last = false; !is_last;) {
      const std::size_t got = file_.read(block);
      is_last = got < block.size();
      if ((since_tag_ += got) > kLongestRecord)
        file_.fail(line(),
                   fmt::format("there is more than the limit of {} MiB between two tags; shorten that text",
                               kLongestRecord >> 20));
      if (XML_Parse(parser_.get(), block.data(), static_cast<int>(got), is_last ? 1 : 0) == XML_STATUS_OK)
        continue;
      if (failure_) std::rethrow_exception(failure_);
      const XML_Error error = XML_GetErrorCode(parser_.get());
      if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
      file_.fail(line(),
                 fmt::format("the XML is not well formed ({}); copy or export it again, or check --encoding",
                             XML_ErrorString(error)));
    }
  }

 private:
  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

  // The root's prefix is that of the format's own elements.
  std::string_view own_name(std::string_view name) const {
    return name.substr(name.starts_with(prefix_) ? prefix_.size() : 0);
  }

  // No exception may pass through the library.
  static void guarded(void* data, FunctionRef<void(XmlReader&)> work) {
    auto& self = *static_cast<XmlReader*>(data);
    if (self.failure_) return;
    try {
      work(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void opened(void* data, const char* name, const char** attributes) {
    guarded(data, [&](XmlReader& self) {
      if (++self.depth_ > kDeepestElement)
        self.file_.fail(
            self.line(),
            fmt::format("elements are nested beyond the limit of {}; flatten the graph", kDeepestElement));
      self.text_.clear();
      self.since_tag_ = 0;
      if (self.depth_ == 1)
        self.prefix_ = std::string_view(name).substr(0, std::string_view(name).find(':') + 1);
      self.listener_.opened({self.own_name(name), attributes, self.line()});
    });
  }

  static void closed(void* data, const char* name) {
    guarded(data, [&](XmlReader& self) {
      constexpr std::string_view kSpace = " \t\r\n";
      --self.depth_;
      self.text_.erase(self.text_.find_last_not_of(kSpace) + 1)
          .erase(0, self.text_.find_first_not_of(kSpace));
      self.listener_.closed(self.own_name(name), self.text_);
      self.text_.clear();
    });
  }

  static void characters(void* data, const char* text, int length) {
    guarded(data, [&](XmlReader& self) { self.text_.append(text, static_cast<std::size_t>(length)); });
  }

  static void document_type(void* data, const char* /*name*/, const char* /*system*/, const char* /*public*/,
                            int has_definitions) {
    guarded(data, [&](const XmlReader& self) {
      if (has_definitions != 0)
        self.file_.fail(self.line(),
                        "the DOCTYPE has definitions such as entities, which are not read; write their text "
                        "out, and remove it");
    });
  }

  TextFile& file_;
  const XmlListener& listener_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::exception_ptr failure_;
  std::string prefix_;
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t since_tag_ = 0;
};

}  // namespace

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char* const* pair = attributes_; *pair != nullptr; pair += 2) {
    if (attribute == pair[0]) return pair[1];
  }
  return "";
}

void read_xml(TextFile& file, const XmlListener& listener) { XmlReader(file, listener).read(); }

}  // namespace shoal
