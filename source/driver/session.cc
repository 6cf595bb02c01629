#include <cstdlib>
#include <string>

#include <Kokkos_Core.hpp>
#include <Tpetra_Core.hpp>
#include <deal.II/base/mpi.h>

#include "mortise/common/memory.h"
#include "mortise/common/parallel.h"
#include "mortise/mortise.h"

namespace mortise {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// Open MPI spends most of a second starting a daemon and probing networks that one machine does not need.
/// The user's own settings win.
void shorten_mpi_start() {
  const bool launched =
      !(environment("PMIX_RANK") + environment("PMI_RANK") + environment("OMPI_COMM_WORLD_SIZE")).empty();
  const bool one_machine = !environment("OMPI_COMM_WORLD_SIZE").empty() &&
                           environment("OMPI_COMM_WORLD_SIZE") == environment("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (!launched) setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  if (!launched || one_machine) setenv("OMPI_MCA_pml", "ob1", 0);
}

}  // namespace

/// PETSc and Kokkos would act on options such as --help, so they see the program's name alone.
struct Session::Libraries {
  explicit Libraries(char* program) : arguments{program, nullptr} {}

  std::array<char*, 2> arguments;
  int argc = 1;
  char** argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize mpi{argc, argv, 1};
  Tpetra::ScopeGuard tpetra{&argc, &argv};
};

Session::Session(int& /*argc*/, char**& argv) {
  shorten_mpi_start();
  libraries_ = std::make_unique<Libraries>(argv[0]);
  if (!Kokkos::Tools::profileLibraryLoaded())
    Kokkos::Tools::Experimental::set_allocate_data_callback(
        [](Kokkos::Tools::SpaceHandle, const char*, const void* memory, std::uint64_t bytes) {
          prefer_huge_pages(const_cast<void*>(memory), bytes);
        });
}

Session::~Session() = default;

int Session::rank() const { return parallel::rank(); }

std::string version() { return MORTISE_VERSION; }

}  // namespace mortise
