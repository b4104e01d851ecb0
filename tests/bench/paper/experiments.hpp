// The experiments of Montanelli and Nakatsukasa, "Fourth-order time-stepping for stiff PDEs on the
// sphere". Each writes <its name>.csv in `folder`.
#pragma once

#include <filesystem>

namespace paper {

using Folder = std::filesystem::path;

void poisson(const Folder& folder);     // section 2.4
void heat(const Folder& folder);        // section 2.5
void sparsity(const Folder& folder);    // section 2.3
void spectrum(const Folder& folder);    // sections 2.6 and 3.1.2
void costs(const Folder& folder);       // the table of section 3
void allen_cahn(const Folder& folder);  // section 4.2
void nls(const Folder& folder);         // section 4.3
void barotropic(const Folder& folder);  // section 5

}  // namespace paper
