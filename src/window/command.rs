//! What a key, the mouse or a button of the panel asks for.

use crate::editor::{Action, Tool};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Command {
    Act(Action),
    Escape,
    Hint(&'static str),
    TakeMouse,
    NextVerb,
    /// Among these.
    NextShape(&'static [Tool]),
    ToggleSelecting,
    /// Left to right, as the camera sees it.
    Flip,
    /// Puts down what is in hand.
    Confirm,
    FindMaterial,
    FrameScene,
    NextView,
    NextMesher,
    NextMergeKey,
    ShiftTime(i32),
    /// Through the frames of an animation.
    StepFrame(i32),
    TogglePlaying,
    ToggleBorders,
    TogglePanel,
    ToggleHelp,
    /// Turns the help's page while that is open.
    ToggleMap,
    /// The panel's tab for layers and the list of items.
    ToggleInside,
    ShowEverything,
    NextFigures,
    ToggleTracing,
    RenderView(super::session::Order),
    /// Uses the installed game's jar as a pack, or puts it away.
    ToggleGame,
    Screenshot,
    PrintView,
    File(FileCommand),
    Quit,
}

impl Command {
    /// Whether holding its key does it again and again.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::ShiftTime(_)
                | Self::StepFrame(_)
                | Self::Act(Action::Grow(_) | Action::StepLayer(_) | Action::Undo | Action::Redo)
        )
    }
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Act(action)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FileCommand {
    Save,
    SaveAs,
    Open,
    /// A Minecraft world's, since a system's dialog picks either files or folders.
    OpenFolder,
    /// The selection, if there is one.
    Export,
    ExportAll,
    Paste,
    StartAfresh,
    /// The earlier edits that were offered and not resumed.
    OpenEarlier,
    /// By its place among the recent, built-in and Minecraft worlds.
    OpenPlace(usize),
    /// By its place among those of the open Minecraft world.
    OpenDimension(usize),
    /// Whether to show the chunks of a Minecraft world that the game has not finished.
    ShowUnfinished(bool),
}
