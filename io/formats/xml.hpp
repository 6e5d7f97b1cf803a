// XML as events, through Expat. Nothing outside the file is ever fetched, and a file may define no entities.
#pragma once

#include <functional>
#include <string_view>

#include "io/text/text_file.hpp"

namespace shoal {

class XmlElement {
 public:
  XmlElement(std::string_view own_name, const char** attributes, std::size_t own_line)
      : name(own_name), line(own_line), attributes_(attributes) {}

  // Empty if it has no such attribute.
  std::string_view operator[](std::string_view attribute) const;

  std::string_view name;
  std::size_t line;

 private:
  const char** attributes_;
};

struct XmlListener {
  std::function<void(const XmlElement&)> opened;
  // With the text since the last tag, less the white space around it.
  std::function<void(std::string_view name, std::string_view text)> closed;
};

// Throws InputError unless the text is well formed.
void read_xml(TextFile& file, const XmlListener& listener);

}  // namespace shoal
