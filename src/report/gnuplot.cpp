#include "report/gnuplot.hpp"

#include "storage/files.hpp"

namespace stillfilm::report {
namespace {

bool is_cut_short(const std::filesystem::path& picture, std::string_view last_mark) {
  if (!std::filesystem::exists(picture)) return false;
  const std::string bytes = read_whole_file(picture);
  const std::size_t mark = bytes.rfind(last_mark);
  return mark == std::string::npos || bytes.size() - mark > 16;
}

}  // namespace

ChildOutcome run_gnuplot(const std::filesystem::path& folder, const std::string& script) {
  ChildOutcome outcome = run_child({"gnuplot", "--default-settings", script}, folder);
  // A status of 0 proves little: gnuplot ignores failed writes, and there is no status if SIGCHLD is ignored.
  if (outcome.status == ChildOutcome::done &&
      (is_cut_short((folder / script).replace_extension("svg"), "</svg>") ||
       is_cut_short((folder / script).replace_extension("png"), "IEND"))) {
    return {ChildOutcome::failed,
            outcome.message.empty() ? "the picture is cut short; is the disk full?" : outcome.message};
  }
  // Some versions of Cairo give up on a PDF whose text no font holds. The other pictures are still good.
  if (const auto pdf = (folder / script).replace_extension("pdf"); is_cut_short(pdf, "%%EOF"))
    std::filesystem::remove(pdf);
  return outcome;
}

}  // namespace stillfilm::report
