#include <future>

#include "core/algorithms/registry.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"
#include "python/bindings.hpp"
#include "run/version.hpp"

namespace shoal::python {

void run_interruptibly(const std::function<void(const std::atomic<bool>* stop)>& work,
                       const std::function<void()>& tick, bool keeps_early_end) {
  std::atomic<bool> stop = false;
  bool is_signalled = false;
  std::future<void> done = std::async(std::launch::async, work, &stop);
  try {
    for (bool is_done = false; !is_done;) {
      {
        const nb::gil_scoped_release released;
        is_done = done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
      }
      if (!is_done && PyErr_CheckSignals() != 0) {
        is_signalled = PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) != 0;
        throw nb::python_error();
      }
      tick();
    }
  } catch (...) {
    const std::exception_ptr cause = std::current_exception();
    stop = true;
    const nb::gil_scoped_release released;
    done.wait();
    if (!keeps_early_end || !is_signalled) throw;
    try {
      return done.get();
    } catch (const Interrupted&) {
      std::rethrow_exception(cause);
    }
  }
  done.get();
}

namespace {

// Makes `at=17` of "at 17", and `every="1d"` of "every 1d".
void join_value(std::string& message, std::size_t blank) {
  std::size_t end = blank + 1;
  while (is_digit(message[end]) || is_letter(message[end]) ||
         (contains(".-", message[end]) && is_digit(message[end + 1])))
    ++end;
  const std::string value = message.substr(blank + 1, end - blank - 1);
  if (value != "N" && !is_digit(value[0])) return;
  message.replace(blank, end - blank,
                  value == "N" || parse_number(value) ? "=" + value : "=\"" + value + '"');
}

}  // namespace

std::string in_python_terms(std::string message) {
  std::vector<std::string_view> flags{"--initial",      "--fixed",   "--out",       "--overwrite",
                                      "--state",        "--changes", "--snapshots", "--truth",
                                      "--truth-format", "--graph",   "--directed",  "--at",
                                      "--since",        "--top",     "--attributes"};
  for (const Option& option : option_table()) flags.push_back(option.flag);
  for (const std::string_view flag : flags) {
    std::string name(flag.substr(2));
    std::ranges::replace(name, '-', '_');
    for (std::size_t at = 0; (at = message.find(flag, at)) != std::string::npos; ++at) {
      const char next = message[at + flag.size()];
      const bool is_in_command = std::ranges::count(std::string_view(message).substr(0, at), '`') % 2 != 0;
      if (next == '-' || is_letter(next) || is_in_command) continue;
      message.replace(at, flag.size(), name);
      if (next == ' ') join_value(message, at + name.size());
    }
  }
  return as_utf8(message);
}

namespace {

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* type, const Error& error) {
    PyErr_SetString(nb::module_::import_("shoal._errors").attr(type).ptr(),
                    in_python_terms(error.what()).c_str());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const OptionError& error) {
    raise("OptionError", error);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const OutputError& error) {
    raise("OutputError", error);
  }
}

}  // namespace
}  // namespace shoal::python

NB_MODULE(_core, module) {
  using namespace shoal;
  using namespace shoal::python;
  nb::register_exception_translator(translate);
  module.attr("VERSION") = std::string(kVersion);
  std::vector<std::string> algorithms;
  for (const AlgorithmEntry& entry : algorithm_table()) algorithms.emplace_back(entry.name);
  module.attr("ALGORITHMS") = algorithms;
  std::erase_if(algorithms, [](const std::string& name) { return !find_algorithm(name).may_overlap(); });
  module.attr("OVERLAPPING") = algorithms;
  std::vector<std::string> kinds;
  for (int kind = 0; kind <= static_cast<int>(EventKind::kShrink); ++kind)
    kinds.emplace_back(name_of(static_cast<EventKind>(kind)));
  module.attr("EVENT_KINDS") = kinds;
  kinds.clear();
  for (int kind = 0; kind <= static_cast<int>(ChangeKind::kSilent); ++kind)
    kinds.emplace_back(name_of(static_cast<ChangeKind>(kind)));
  module.attr("CHANGE_KINDS") = kinds;
  kinds.clear();
  for (int role = 0; role <= static_cast<int>(MemberRole::kService); ++role)
    kinds.emplace_back(name_of(static_cast<MemberRole>(role)));
  module.attr("ROLES") = kinds;
  std::vector<std::string> flags;
  for (const Option& option : option_table()) flags.emplace_back(option.flag);
  module.attr("FLAGS") = flags;
  module.def("in_python_terms", in_python_terms);
  module.def("closest_word", [](const std::string& word, const std::vector<std::string>& known) {
    return closest_word(word, known);
  });
  module.def("unguard", [](const std::string& field) { return std::string(unguard(field)); });
  nb::class_<Ids>(module, "Ids")
      .def(nb::init<Column<std::int64_t>, std::optional<std::vector<std::string>>>(), nb::arg(),
           nb::arg().none());
  bind_clusters(module);
  bind_runs(module);
  bind_tracker(module);
}
