// A rough run, for the rigs on which large_waves.hpp falls short. Where each row squares what the last one
// left, the outlet gets rare bursts, whose height hangs on more than the squares of the waves. Nor does
// linear theory know what the dents of a bias do to the waves that pass them.
#pragma once

#include "analysis/plate/plate_prediction.hpp"

namespace stillfilm {

/// Replaces `expected_with` on such a rig. The inlet and the sensors have the noise of the real run, which
/// would end at `end`.
void rehearse_bursts(PlatePrediction& prediction, const Rig& rig, const DesignedLaw& law, double end,
                     const Monitor& monitor);

}  // namespace stillfilm
