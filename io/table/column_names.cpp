#include "io/table/column_names.hpp"

#include <array>

#include "io/text/strings.hpp"

namespace shoal {
namespace {

struct Spellings {
  std::string_view clear;
  std::string_view weak;
};

constexpr std::string_view kPluralTargets = " recipients receivers targets callees ";

// By Role. Each name has a space on both sides.
constexpr std::array kSpellings{
    Spellings{" source src from caller sender calling callingnumber callingparty callerid callernumber "
              "anumber aparty "
              "originator sourceid fromid fromnumber fromnodeid senderid ",
              " u i a node1 var1 id1 user1 vertex1 nodea origin "},
    Spellings{
        " target trg tgt dst dest destination to callee recipient receiver called callednumber calledparty "
        "calleeid calleenumber bnumber bparty targetid toid tonumber tonodeid recipientid receiverid ",
        " v j b node2 var2 id2 user2 vertex2 nodeb "
        "recipients receivers targets callees dialednumber diallednumber "},
    Spellings{
        " timestamp time date datetime starttime startdate calltime calldate callstart unixtime epoch ts ",
        " t start when day created createdat "},
    Spellings{" weight weights ", " w wt value "},
    Spellings{" op operator operation action change ", ""},
    Spellings{" end endtime enddate until stop stoptime validto validuntil ", ""},
    Spellings{" step batch ", ""},
};

std::vector<std::size_t> columns_among(std::string_view names, std::span<const std::string> header) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < header.size(); ++i) {
    // Rows of data are asked about too. No name begins with a digit, and most of their fields do.
    const auto first = std::ranges::find_if(header[i], [](char c) { return is_letter(c) || is_digit(c); });
    if (first == header[i].end() || is_digit(*first)) continue;
    const std::string name = plain_name(header[i]);
    if (names.find(" " + name + " ") != std::string_view::npos) columns.push_back(i);
  }
  return columns;
}

const Spellings& spellings_of(Role role) { return kSpellings[static_cast<std::size_t>(role)]; }

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return !is_letter(c) && !is_digit(c) && (c & 0x80) == 0; });
  return plain;
}

std::vector<std::size_t> columns_named_as(Role role, std::span<const std::string> header) {
  const std::vector<std::size_t> clear = columns_among(spellings_of(role).clear, header);
  return clear.empty() ? columns_among(spellings_of(role).weak, header) : clear;
}

std::vector<std::size_t> columns_of_counts(std::span<const std::string> header) {
  return columns_among(" freq frequency count counts n ", header);
}

bool names_several_targets(const std::string& name) {
  return !columns_among(kPluralTargets, {&name, 1}).empty();
}

bool names_a_role(const std::string& name) {
  const auto has_it = [&](const Spellings& role) {
    return !columns_among(role.clear, {&name, 1}).empty() || !columns_among(role.weak, {&name, 1}).empty();
  };
  return std::ranges::any_of(kSpellings, has_it) || !columns_of_counts({&name, 1}).empty();
}

bool names_both_ends(std::span<const std::string> fields) {
  return !columns_among(spellings_of(Role::kSource).clear, fields).empty() &&
         (!columns_among(spellings_of(Role::kTarget).clear, fields).empty() ||
          !columns_among(kPluralTargets, fields).empty());
}

bool names_two_roles(std::span<const std::string> fields) {
  const auto is_named = [&](const Spellings& role) { return !columns_among(role.clear, fields).empty(); };
  return names_both_ends(fields) ||
         static_cast<std::size_t>(
             std::count_if(kSpellings.begin(), &spellings_of(Role::kOperator), is_named)) == fields.size();
}

}  // namespace shoal
