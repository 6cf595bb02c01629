#include "mortise/common/memory.h"

#include <filesystem>
#include <fstream>
#include <optional>

#include <fmt/format.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "mortise/common/geometry.h"
#include "mortise/common/text.h"

namespace mortise {
namespace {

/// The number after `key` at the start of a line.
std::optional<double> read_entry(const std::filesystem::path& file, const std::string& key) {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);)
    if (starts_with(line, key)) return parse_number(split(squeeze(line.substr(key.size())), ' ').front());
  return std::nullopt;
}

double control_group_limit() {
  double limit = read_entry("/sys/fs/cgroup/memory/memory.limit_in_bytes", "").value_or(infinity);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!starts_with(line, "0::/")) continue;
    for (std::filesystem::path group = line.substr(4);; group = group.parent_path()) {
      limit = std::min(limit, read_entry("/sys/fs/cgroup" / group / "memory.max", "").value_or(infinity));
      if (group.empty() || group == group.parent_path()) break;
    }
  }
  return limit;
}

double own_bytes(const std::string& key) { return 1024 * read_entry("/proc/self/status", key).value_or(0); }

double left_under(int resource, const std::string& usage_key) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return infinity;
  return static_cast<double>(limit.rlim_cur) - own_bytes(usage_key);
}

}  // namespace

double memory_available(int sharers) {
  const double machine = 1024 * read_entry("/proc/meminfo", "MemAvailable:").value_or(infinity);
  return std::max(0.0, std::min({machine / sharers, control_group_limit() / sharers - own_bytes("RssAnon:"),
                                 left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:")}));
}

long long peak_memory() { return static_cast<long long>(own_bytes("VmHWM:")); }

void prefer_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes < huge_page) return;
  const std::size_t into_page =
      reinterpret_cast<std::uintptr_t>(memory) % static_cast<std::size_t>(getpagesize());
  madvise(static_cast<char*>(memory) - into_page, bytes + into_page, MADV_HUGEPAGE);
}

void return_free_memory() { malloc_trim(0); }

std::string bytes_text(double bytes) {
  const double mebibytes = bytes / 1024 / 1024;
  return mebibytes < 1024 ? fmt::format("{:.0f} MiB", mebibytes)
                          : fmt::format("{:.4g} GiB", mebibytes / 1024);
}

}  // namespace mortise
