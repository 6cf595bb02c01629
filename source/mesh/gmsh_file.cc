#include "mortise/mesh/gmsh_file.h"

#include <csignal>
#include <cstring>
#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "mortise/common/faults.h"
#include "mortise/common/memory.h"
#include "mortise/common/text.h"
#include "mortise/common/text_file.h"
#include "mortise/mesh/gmsh_model.h"
#include "mortise/mesh/msh_text.h"

namespace mortise {
namespace {

namespace fs = std::filesystem;

class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code error;
    const fs::path parent = fs::temp_directory_path(error);
    std::string name = fs::absolute((error ? "/tmp" : parent) / "mortise-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) fail(name);
    path_ = name;
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] fs::path file(const std::string& name) const { return path_ / name; }

  void write(const std::string& name, const std::string& bytes) const {
    std::ofstream stream(file(name), std::ios::binary);
    if (!(stream << bytes).flush()) fail(file(name).string());
  }

 private:
  [[noreturn]] static void fail(const std::string& name) {
    throw OutputError(fmt::format("{}: cannot write this scratch file: {}; set TMPDIR to a folder with room",
                                  name, std::strerror(errno)));
  }

  fs::path path_;
};

GmshJob prepare(const fs::path& file, const std::string& bytes, const ScratchFolder& scratch) {
  const std::string extension = lower(file.extension().string());
  GmshJob job{"", file.string(), extension == ".geo"};
  std::string name = "model" + extension;
  std::string content;
  if (job.script) {
    content = with_plain_minus(decode_text(bytes, job.named)) + "\n";
    // Where Gmsh can read the original it includes that, so that the script's own relative paths hold.
    const std::string original = fs::absolute(file).string();
    const bool readable =
        replace_all(bytes, "\r", "") + "\n" == content && original.find('"') == std::string::npos;
    if (readable) content = fmt::format("Include \"{}\";\n", original);
  } else if (extension == ".unv") {
    content = decode_text(bytes, job.named);
    const std::string text = trim(content);
    if (!starts_with(text, "-1") || text.substr(text.size() - 2) != "-1")
      refuse(job.named,
             "this is not a whole universal file, which starts and ends with -1; export the mesh again");
  } else {
    CleanMsh clean = clean_msh(bytes, job.named);
    name = "model.msh";
    content = std::move(clean.bytes);
    job.version_2 = clean.version_2;
  }
  scratch.write(name, content);
  job.opened = scratch.file(name).string();
  return job;
}

void lower_limit(int resource, double value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  if (value < static_cast<double>(limit.rlim_cur)) limit.rlim_cur = static_cast<rlim_t>(value);
  setrlimit(resource, &limit);
}

[[noreturn]] void run_child(const GmshJob& job, const ScratchFolder& scratch, double file_bytes) {
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) std::signal(signal, SIG_DFL);
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  lower_limit(RLIMIT_CORE, 0);
  // A damaged count must not make Gmsh spin or fill the machine. Meshing may take as long as it needs.
  if (!job.script) lower_limit(RLIMIT_CPU, 20 + 2 * file_bytes / mebibyte);
  const double room = 1024.0 * mebibyte + (job.script ? memory_available(1) : 100 * file_bytes);
  lower_limit(RLIMIT_DATA, static_cast<double>(peak_memory()) + room);
  // An exit() within Gmsh must not run the parent's exit handlers.
  std::atexit([] { _exit(1); });
  try {
    try {
      scratch.write("result", load_gmsh_model(job).to_bytes());
    } catch (const InputError& error) {
      scratch.write("error", error.what());
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

MeshFile read_gmsh_file(const fs::path& file, const std::string& place) {
  const ScratchFolder scratch;
  const GmshJob job = prepare(file, read_file(file, most_mesh_bytes, place), scratch);
  const auto file_bytes = static_cast<double>(fs::file_size(file));
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0)
    throw OutputError(
        fmt::format("{}: cannot start Gmsh: {}; free some memory", job.named, std::strerror(errno)));
  if (child == 0) run_child(job, scratch, file_bytes);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (status != 0)
    refuse(job.named,
           "Gmsh stopped on this file, which is damaged, too large for the memory or calls Exit; open it in "
           "Gmsh and mend it");
  if (fs::exists(scratch.file("error"))) throw InputError(read_file(scratch.file("error"), mebibyte, place));
  MeshFile mesh = MeshFile::from_bytes(read_file(scratch.file("result"), 8 * most_mesh_bytes, place));
  mesh.files = {file.string()};
  return mesh;
}

}  // namespace mortise
