// What every law is made from, and what it gives back.
#pragma once

#include "control/chain.hpp"
#include "control/design/lqg_design.hpp"
#include "control/design/plate/plate_settings.hpp"
#include "control/laws/field_law.hpp"
#include "control/laws/law_kind.hpp"

namespace stillfilm {

struct LawRequest {
  Law law;
  Rig rig;
  Model design_model;
  std::optional<double> flux;  ///< The assumed (q − 2/3) / (h − 1); empty if q is measured.
  double gain;                 ///< Of the proportional law.
  double offset;
  FilterSettings filter;
  PlateLawSettings on_plate;

  // Parts that need not be made again.
  std::optional<Design> saved_gain;  ///< On the rig's grid.
  std::shared_ptr<const ControllerModel> saved_controller;
  std::shared_ptr<const PeriodicSystem> shared_system;
  Schedule schedule = {};

  Plant design_plant() const;
  DesignConditions conditions() const;
  /// The design problem, but for the layout.
  std::shared_ptr<const PeriodicSystem> system() const {
    return shared_system ? shared_system : design_system(design_plant(), rig.actuators, rig.objective);
  }
  Design lqr_gain(const Monitor& monitor) const;
};

class LinearPlate;

/// What a plate's controller was designed for.
struct PlateDesign {
  Model model;
  double seconds = 0;
  std::shared_ptr<const LinearPlate> plate;  ///< Null if there were many.
  double zeroing_time = 0;
};

struct DesignedLaw {
  ChainDesign chain;
  /// The linearisation of a continuous chain. A sampled one is linear once its limit and noise are taken
  /// away.
  std::optional<FieldLaw> linear;
  std::optional<Design> design;                       ///< What gain.nc stores.
  std::shared_ptr<const ControllerModel> controller;  ///< What controller.nc stores.
  std::optional<FilterReport> filter;
  /// What to try if it fails although the layout is sound.
  std::string advice;
  std::optional<PlateDesign> plate_design;
  /// A law that reads fields, as a controller. So it is predicted on a plate, or behind a dead time.
  std::shared_ptr<const ControllerModel> sampled;
  /// Whether its Setpoint is that of a saved controller, and so may be for another film.
  bool keeps_setpoint = false;
};

/// The law that flattens the film; see steered(). Throws InputError if it does not suit the domain.
DesignedLaw design_law(const LawRequest& request, const Monitor& monitor = {});

/// The chain that applies `law` continuously, or at each of the rig's steps if its actuators cannot be
/// steered.
DesignedLaw continuous_law(const Rig& rig, FieldLaw law);

/// The chain of a controller, with exact sensors.
ChainDesign chain_of(const std::shared_ptr<const ControllerModel>& model);

/// The chain that applies `model` to the rig's sensors.
DesignedLaw sampled_law(const Rig& rig, std::shared_ptr<const ControllerModel> model);

/// The chain of a function of the user's own.
ChainDesign user_chain(const Rig& rig, FeedbackLaw law);

}  // namespace stillfilm
