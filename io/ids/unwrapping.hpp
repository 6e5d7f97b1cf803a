// What programs put around an id, or within it, that is no part of it.
#pragma once

#include <string>
#include <string_view>

namespace shoal {

// In Unicode's composed form, without marks of direction and the like. The digits, spaces and dashes of a
// number become ASCII. The result may lie in `room`.
std::string_view composed(std::string_view id, std::string& room);

// Without a spreadsheet's ="..." around it.
std::string_view unwrapped(std::string_view id);

// The address of `Ann Lee <ann@a.example>`, `ann@a.example (Ann Lee)` and `Ann (101)`, or else all the text.
std::string_view address_in(std::string_view text);

// Without the tel: or sip: of a link, a host or parameters after a whole number, and a mark in front that
// keeps it text.
std::string_view dialled_part(std::string_view text);

// As in 030 123 456 or 212 555 0100, and unlike two numbers with a space between them.
bool is_grouped_phone_number(std::string_view text);

bool is_mail_address(std::string_view text);

}  // namespace shoal
