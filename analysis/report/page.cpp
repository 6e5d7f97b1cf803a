#include "analysis/report/page.hpp"

#include <fmt/format.h>

#include "io/bytes/paths.hpp"
#include "web_assets.hpp"

namespace shoal {

void write_page(const std::filesystem::path& path, Page page, const nlohmann::json& data) {
  // Without a "<", no id can end the element that holds it. The scripts add text to the page only as text.
  std::string json;
  for (const char c : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
    json += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }
  const std::string scripts =
      page == Page::kReport ? fmt::format("{}{}{}{}{}{}{}{}{}{}", web::dates_js, web::network_js,
                                          web::flow_js, web::confirmed_js, web::findings_js, web::stories_js,
                                          web::events_js, web::lookup_js, web::tree_js, web::report_js)
                            : std::string(web::figures_js);
  make_folder(path.parent_path());
  write_file(path, fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Shoal</title>
<style>{}</style>
</head>
<body>
<main><noscript>This page needs JavaScript. It loads nothing from the network.</noscript></main>
<script type="application/json" id="data">{}</script>
<script>"use strict";
{}{}{}</script>
</body>
</html>
)",
                               web::style_css, json, web::dom_js, web::charts_js, scripts));
}

}  // namespace shoal
