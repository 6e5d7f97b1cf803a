#include "io/table/call_exports.hpp"

#include <array>

#include "io/text/strings.hpp"
#include "io/time/calendar_text.hpp"

namespace shoal {
namespace {

constexpr std::string_view kAsteriskColumns =
    "accountcode,src,dst,dcontext,clid,channel,dstchannel,lastapp,lastdata,start,answer,end,duration,billsec,"
    "disposition,amaflags,uniqueid,userfield,peeraccount,linkedid,sequence";
constexpr std::string_view kFreeSwitchColumns =
    "caller_id_name,caller_id_number,destination_number,context,start_stamp,answer_stamp,end_stamp,duration,"
    "billsec,hangup_cause,uuid,bleg_uuid,accountcode,read_codec,write_codec";

// By Role, with the best name first. For Cisco that is the number which took the call, after any forwarding.
constexpr std::array<std::array<std::string_view, 3>, 3> kExportNames{{
    {"callingpartynumber", "finalcalledpartynumber originalcalledpartynumber", "datetimeorigination"},
    {"calleridnumber", "destinationnumber", "startstamp startepoch starttimestamp"},
    {"userid", "itemid", ""},
}};

std::optional<std::size_t> first_named(std::string_view names, std::span<const std::string> header) {
  for (const std::string& name : split(names, ' ')) {
    const auto found = std::ranges::find(header, name, plain_name);
    if (!name.empty() && found != header.end()) return found - header.begin();
  }
  return std::nullopt;
}

bool is_date(std::string_view text) { return contains(text, ':') && parse_calendar_time(text); }

bool is_in_capitals(std::string_view text) {
  return !text.empty() && text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_ ") == std::string_view::npos;
}

}  // namespace

std::optional<HeaderlessExport> headerless_export(const Sample& sample) {
  const auto first = std::ranges::find_if(sample, &SampleRecord::is_data);
  if (first == sample.end()) return std::nullopt;
  // A start, an answer and an end, two durations, and how the call went.
  const auto has_call_from = [&](std::size_t start) {
    return is_date(first->field(start)) && is_date(first->field(start + 2)) &&
           all_digits(first->field(start + 3)) && all_digits(first->field(start + 4)) &&
           is_in_capitals(first->field(start + 5));
  };
  if (!has_call_from(9) && !has_call_from(4)) return std::nullopt;
  HeaderlessExport found = has_call_from(9) ? HeaderlessExport{"Asterisk", split(kAsteriskColumns, ',')}
                                            : HeaderlessExport{"FreeSWITCH", split(kFreeSwitchColumns, ',')};
  for (const SampleRecord& record : sample)
    found.header.resize(std::max(found.header.size(), record.fields.size()));
  return found;
}

std::optional<std::size_t> export_column(Role role, std::span<const std::string> header) {
  for (const auto& names : kExportNames) {
    if (first_named(names[0], header) && first_named(names[1], header))
      return first_named(names[static_cast<std::size_t>(role)], header);
  }
  return std::nullopt;
}

bool is_type_row(std::span<const std::string> fields) {
  constexpr std::string_view kTypes =
      " integer int bigint smallint varchar nvarchar char text uniqueidentifier float double real decimal "
      "numeric "
      "boolean datetime timestamp string ";
  const auto is_type = [&](const std::string& field) {
    return kTypes.find(' ' + lower_case(field.substr(0, field.find('('))) + ' ') != std::string_view::npos;
  };
  const auto is_rule = [](const std::string& field) {
    return field.size() >= 3 && field.find_first_not_of("-=") == std::string::npos;
  };
  const auto types = static_cast<std::size_t>(std::ranges::count_if(fields, is_type));
  // Two such words could be the names of things.
  return (types > 2 && 3 * types >= 2 * fields.size()) ||
         (!fields.empty() && std::ranges::all_of(fields, is_rule));
}

std::optional<bool> is_incoming(std::string_view direction) {
  const std::string word = ' ' + lower_case(direction) + ' ';
  if (std::string_view(" in incoming inbound received missed ").find(word) != std::string_view::npos)
    return true;
  if (std::string_view(" out outgoing outbound sent ").find(word) != std::string_view::npos) return false;
  return std::nullopt;
}

std::optional<PersonalColumns> personal_columns(std::span<const std::string> header, const Sample& body) {
  const auto direction = first_named("direction calltype type", header);
  const auto other =
      first_named("correspondentid correspondent otherparty phonenumber number contact peer", header);
  if (!direction || !other || names_both_ends(header)) return std::nullopt;
  const auto directed = std::ranges::count_if(
      body, [&](const SampleRecord& record) { return is_incoming(record.field(*direction)).has_value(); });
  if (2 * static_cast<std::size_t>(directed) < body.size()) return std::nullopt;
  return PersonalColumns{*direction, *other};
}

std::string owner_of(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  constexpr std::string_view kEndings = " .csv .tsv .txt .jsonl .parquet .xlsx .gz .zst .bz2 .xz .zip ";
  for (std::size_t dot = path.rfind('.'); dot != std::string_view::npos && dot > 0; dot = path.rfind('.')) {
    if (kEndings.find(' ' + lower_case(path.substr(dot)) + ' ') == std::string_view::npos) break;
    path = path.substr(0, dot);
  }
  return as_utf8(path);
}

}  // namespace shoal
