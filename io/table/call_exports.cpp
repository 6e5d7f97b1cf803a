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

// Asterisk's table in a database, which FreePBX exports.
constexpr std::string_view kAsteriskTableColumns =
    "calldate,clid,src,dst,dcontext,channel,dstchannel,lastapp,lastdata,duration,billsec,disposition,"
    "amaflags,"
    "accountcode,uniqueid";

// By Role, with the best name first. For Cisco that is the number dialled, since the one that took the call
// may be the voicemail's.
constexpr std::array<std::array<std::string_view, 3>, 3> kExportNames{{
    {"callingpartynumber", "originalcalledpartynumber finalcalledpartynumber", "datetimeorigination"},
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
  HeaderlessExport found;
  if (has_call_from(9)) {
    found = {"Asterisk", split(kAsteriskColumns, ',')};
  } else if (has_call_from(4)) {
    found = {"FreeSWITCH", split(kFreeSwitchColumns, ',')};
  } else if (is_date(first->field(0)) && contains(first->field(5), '/') && all_digits(first->field(9)) &&
             all_digits(first->field(10)) && is_in_capitals(first->field(11))) {
    found = {"Asterisk", split(kAsteriskTableColumns, ','), true};
  } else {
    return std::nullopt;
  }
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

ExchangeColumns exchange_columns(std::span<const std::string> header, std::size_t target) {
  const auto column = [&](std::string_view names) { return first_named(names, header).value_or(kNoColumn); };
  ExchangeColumns columns{.call = column("linkedid globalcallidcallid callid"),
                          .server = column("globalcallidcallmanagerid"),
                          .outcome = column("disposition callstatus status"),
                          .seconds = column("billsec talking talktime duration")};
  if (target == column("originalcalledpartynumber")) columns.final_number = column("finalcalledpartynumber");
  if (target == column("dst") && column("lastdata") != kNoColumn) {
    columns.application = column("lastapp");
    columns.application_data = column("lastdata");
  }
  columns.is_exchange =
      export_column(Role::kSource, header) == column("callingpartynumber calleridnumber") ||
      column(
          "disposition billsec hangupcause linkedid dcontext calldate callingnumber callednumber "
          "callingparty calledparty anumber bnumber aparty bparty talking ringing") != kNoColumn;
  return columns;
}

std::string_view dialled_party(const ExchangeColumns& columns, std::span<const std::string_view> fields,
                               std::size_t target) {
  const std::string_view given = field_at(fields, target);
  if (given.empty() && columns.final_number != kNoColumn) return field_at(fields, columns.final_number);
  if (columns.application == kNoColumn) return given;
  // Asterisk names the mailbox, as in 103@default,u. FreePBX also writes vmu103 as the number.
  if (const std::string_view data = field_at(fields, columns.application_data);
      lower_case(field_at(fields, columns.application)) == "voicemail") {
    std::string_view mailbox = data.substr(0, data.find_first_of("@,|&"));
    // Old versions have the options in front.
    mailbox.remove_prefix(std::min(mailbox.find_first_not_of("sub"), mailbox.size()));
    if (all_digits(mailbox)) return mailbox;
  }
  return given.starts_with("vm") && given.size() > 3 && is_letter(given[2]) && all_digits(given.substr(3))
             ? given.substr(3)
             : given;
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
