#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/workbooks/xml.hpp"

namespace wavebank {

// A fast way through the rows of a sheet, on which Expat would spend most of a job's time. It takes
// only plain XML: printable ASCII, with no references, comments or prefixes on elements, and
// attributes spelt as ` name="value"`. All else is left to Expat.
class PlainXml {
 public:
  // Tells the handler of whole elements and returns true, or tells it nothing and returns false.
  bool tell(std::string_view xml, XmlHandler& handler);

 private:
  struct Event {
    enum Kind { open, text, close } kind;
    std::string_view text_or_name;
    std::size_t first_attribute = 0;
  };

  bool scan();
  char* scan_start_tag(char* at);

  std::string copy_;  // in which names and values get their closing NULs
  std::vector<Event> events_;
  std::vector<const char*> attributes_;
  std::vector<std::string_view> open_;
};

}  // namespace wavebank
