//! Reasons to doubt a call that succeeds.

use super::engine::Engine;
use super::state::State;

impl State {
    /// The warnings of the last call that computed. The result "warnings" counts them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Engine {
    /// Starts a call that computes, with the warnings that its set-up deserves.
    pub fn begin(&mut self) -> &mut Self {
        self.state.warnings.clear();
        self.drop_missing_callbacks();
        if self.state.has_target_volume && self.state.settings.hold_volume == 0.0 {
            self.warn(
                "\"target_volume\" is ignored while \"hold_volume\" is 0. Set \"hold_volume\" to 1 \
                 to hold that volume."
                    .to_owned(),
            );
        }
        for source in self.missing.clone() {
            let name = source.describe(&self.state.units, self.state.dim()).0;
            self.warn(format!(
                "The checkpoint had a {name} callback, which has not been set again, so this call \
                 goes without it. Set it, or remove it to confirm that."
            ));
        }
        self
    }

    fn warn(&mut self, text: String) {
        self.host.log(|| format!("warning: {text}"));
        self.state.warnings.push(text);
    }
}
