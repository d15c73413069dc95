//! Which earlier edits come back when a model is opened again, and which are only offered.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use quadrel::editor::{Action, Aim, Autosave, Editor};
use quadrel::save;
use quadrel::scene::{LoadOptions, Source, Standing};

use crate::support::vox_file::*;
use crate::support::*;

/// What a window holds.
struct Session {
    editor: Editor,
    autosave: Autosave,
}

impl Session {
    fn of(sandbox: &Sandbox, source: &Source, frame: Option<u32>) -> Self {
        let options = LoadOptions { frame, ..LoadOptions::default() };
        let (scene, autosave) = Autosave::open(&sandbox.path("data/quadrel"), Some(source), None, &options).unwrap();
        let mut editor = editor(world_of(&[]));
        editor.open(scene);
        Self { editor, autosave }
    }

    fn open(sandbox: &Sandbox, model: &str) -> Self {
        Self::of(sandbox, &Source::File(sandbox.path(model)), None)
    }

    /// Places a block high above the model, where `marks` finds it.
    fn mark(mut self, x: i32) -> Self {
        self.editor.apply(Action::Place(Aim::At(at(x, 200, 0)))).unwrap();
        self.autosave.save_now(&mut self.editor);
        self.autosave.flush().unwrap();
        self
    }

    fn marks(&self) -> Vec<i32> {
        (0..8).filter(|&x| !self.editor.scene().world.block(at(x, 200, 0)).is_air()).collect()
    }

    fn standing(&self) -> Option<Standing> {
        self.autosave.earlier().map(|earlier| earlier.standing.clone())
    }

    fn news(&mut self) -> String {
        self.autosave.keep_up(&mut self.editor).unwrap_or_default()
    }

    fn afresh(mut self) -> Self {
        let fresh = self.editor.scene().load_afresh().unwrap();
        self.autosave.start_afresh(&mut self.editor, fresh).unwrap();
        self
    }

    fn take_offer(mut self, sandbox: &Sandbox) -> Self {
        let save = &self.autosave.earlier().unwrap().save;
        let (scene, autosave) =
            Autosave::open_earlier(&sandbox.path("data/quadrel"), self.editor.scene(), save).unwrap();
        self.editor.open(scene);
        Self { autosave, ..self }
    }

    fn close(mut self) -> Option<PathBuf> {
        let path = self.autosave.path();
        self.autosave.close(&mut self.editor).unwrap();
        path
    }
}

/// `a.vox`, and its save with mark 1.
fn edited_model() -> (Sandbox, PathBuf) {
    let sandbox = Sandbox::new();
    sandbox.write("a.vox", cube(4, RED));
    let save = Session::open(&sandbox, "a.vox").mark(1).close().unwrap();
    (sandbox, save)
}

fn set_age(path: &Path, seconds: u64) {
    let time = SystemTime::now() - Duration::from_secs(seconds);
    File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
}

fn alter(save: &Path, statement: &str) {
    rusqlite::Connection::open(save).unwrap().execute_batch(statement).unwrap();
}

/// Makes it a save of an earlier release.
fn forget_checksum(save: &Path) {
    let json = serde_json::to_string(&save::Header { model: None, ..save::peek(save).unwrap() }).unwrap();
    rusqlite::Connection::open(save).unwrap().execute("UPDATE header SET json = ?1", [json]).unwrap();
    assert_eq!(save::peek(save).unwrap().model, None);
}

#[test]
fn a_model_resumes_in_the_same_save_under_its_own_name_even_if_touched() {
    let (sandbox, save) = edited_model();
    set_age(&save, 100);
    sandbox.write("a.vox", cube(4, RED));
    let mut session = Session::open(&sandbox, "a.vox");
    let news = session.news();
    assert!(news.contains("earlier edits") && news.contains(save.to_str().unwrap()), "{news}");
    assert_eq!(session.editor.scene().source, Source::File(sandbox.path("a.vox")));
    assert_eq!(session.mark(2).close(), Some(save));
    assert_eq!(Session::open(&sandbox, "a.vox").marks(), [1, 2]);
}

#[test]
fn empty_a_shape_and_a_schematic_resume_their_own_edits() {
    let sandbox = Sandbox::new();
    sandbox.write("a.vox", cube(4, RED));
    sandbox.run("export a.vox -o a.schem").ok();
    let sources = [Source::Empty, Source::parse("shape:hill".as_ref()).unwrap(), Source::File(sandbox.path("a.schem"))];
    for (x, source) in (0..).zip(&sources) {
        Session::of(&sandbox, source, None).mark(x).close();
    }
    for (x, source) in (0..).zip(&sources) {
        assert_eq!(Session::of(&sandbox, source, None).marks(), [x], "{source:?}");
    }
}

#[cfg(unix)]
#[test]
fn any_path_to_the_model_resumes_and_a_namesake_does_not() {
    let (sandbox, save) = edited_model();
    sandbox.write("other/a.vox", cube(4, RED));
    std::os::unix::fs::symlink(sandbox.path("a.vox"), sandbox.path("link.vox")).unwrap();
    assert_eq!(Session::open(&sandbox, "other/../a.vox").marks(), [1]);
    assert_eq!(Session::open(&sandbox, "link.vox").mark(2).close(), Some(save));
    std::fs::remove_file(sandbox.path("link.vox")).unwrap();

    let namesake = Session::open(&sandbox, "other/a.vox");
    assert_eq!(namesake.standing(), None);
    namesake.mark(3).close();
    assert_eq!(Session::open(&sandbox, "a.vox").marks(), [1, 2]);
    assert_eq!(Session::open(&sandbox, "other/a.vox").marks(), [3]);
}

#[test]
fn a_changed_model_is_shown_new_and_its_edits_are_offered() {
    let (sandbox, save) = edited_model();
    sandbox.write("a.vox", cube(4, BLUE));
    set_age(&sandbox.path("a.vox"), 1000);
    let mut session = Session::open(&sandbox, "a.vox");
    assert_eq!((session.standing(), session.marks()), (Some(Standing::ModelChanged), vec![]));
    assert!(session.news().contains(save.to_str().unwrap()));
    let taken = session.take_offer(&sandbox);
    assert_eq!(taken.marks(), [1]);
    taken.close();

    // Each version of the model has its own edits.
    assert_ne!(Session::open(&sandbox, "a.vox").mark(2).close(), Some(save));
    assert_eq!(Session::open(&sandbox, "a.vox").marks(), [2]);
    sandbox.write("a.vox", cube(4, RED));
    assert_eq!(Session::open(&sandbox, "a.vox").marks(), [1]);
}

#[test]
fn a_save_with_no_checksum_is_judged_by_its_time_once() {
    for (model_age, standing) in [(200, Standing::Resumed), (50, Standing::ModelChanged)] {
        let (sandbox, save) = edited_model();
        forget_checksum(&save);
        set_age(&save, 100);
        set_age(&sandbox.path("a.vox"), model_age);
        let session = Session::open(&sandbox, "a.vox");
        assert_eq!(session.standing().unwrap(), standing);
        let session = if standing == Standing::Resumed { session } else { session.take_offer(&sandbox) };
        assert_eq!(session.marks(), [1]);
        session.close();

        // Times that would now give the other verdict.
        set_age(&save, 100);
        set_age(&sandbox.path("a.vox"), 250 - model_age);
        assert_eq!(Session::open(&sandbox, "a.vox").standing().unwrap(), standing);
    }
}

#[test]
fn starting_afresh_keeps_every_old_save_and_resumes_none_until_one_is_edited() {
    let (sandbox, first) = edited_model();
    let holder = Session::open(&sandbox, "a.vox");
    Session::open(&sandbox, "a.vox").mark(2).close();
    holder.close();

    let fresh = Session::open(&sandbox, "a.vox").afresh();
    assert!(fresh.marks().is_empty());
    assert_eq!(fresh.close(), None);
    assert_eq!(open_file(first).unwrap().world.voxel_count(), 65);

    let mut again = Session::open(&sandbox, "a.vox");
    assert_eq!((again.standing(), again.marks(), again.news()), (Some(Standing::SetAside), vec![], String::new()));
    again.take_offer(&sandbox).mark(3).close();
    assert!(Session::open(&sandbox, "a.vox").marks().contains(&3));
    Session::open(&sandbox, "a.vox").afresh().mark(4).close();
    assert_eq!(Session::open(&sandbox, "a.vox").marks(), [4]);
}

#[test]
fn terrain_starts_afresh_in_its_own_save_and_keeps_the_old_beside_it() {
    let sandbox = Sandbox::new();
    let open = || Session::of(&sandbox, &Source::Terrain(3), None);
    let save = open().mark(1).close();
    let resumed = open();
    assert!(resumed.autosave.holds(resumed.editor.scene(), &Source::Terrain(3), None));
    assert_eq!(resumed.afresh().mark(2).close(), save);
    assert_eq!(open().marks(), [2]);
    assert_eq!(Session::open(&sandbox, "data/quadrel/terrain-3-previous.quadrel").marks(), [1]);
}

#[test]
fn a_second_window_opens_the_model_and_says_why_it_does_not_resume() {
    let (sandbox, save) = edited_model();
    let first = Session::open(&sandbox, "a.vox");
    let mut second = Session::open(&sandbox, "a.vox");
    assert!(second.news().contains("another Quadrel window") && second.marks().is_empty());
    assert_ne!(second.mark(2).close().unwrap(), save);
    assert_eq!(first.close(), Some(save));
}

#[test]
fn a_chosen_frame_resumes_only_its_own_edits() {
    let sandbox = Sandbox::new();
    let animation =
        VoxFile::default().cube(4, RED).cube(2, BLUE).moved(0, 1, "0 0 0").keyed_shape(1, &[(0, 0), (1, 1)]);
    let source = Source::File(sandbox.write("a.vox", animation.bytes()));
    let mut stepped = Session::of(&sandbox, &source, None);
    stepped.editor.show_frame(1).unwrap();
    stepped.mark(1).close();

    assert_eq!(Session::of(&sandbox, &source, None).marks(), [1]);
    let first = Session::of(&sandbox, &source, Some(0));
    assert_eq!((first.standing(), first.marks()), (Some(Standing::OtherFrame), vec![]));
    first.mark(2).close();
    assert_eq!(Session::of(&sandbox, &source, Some(1)).marks(), [1]);
    assert_eq!(Session::of(&sandbox, &source, Some(0)).marks(), [2]);
}

#[test]
fn a_save_that_cannot_be_read_is_named_and_left_as_it_is() {
    type Spoil = fn(&Path);
    let spoilers: [(Spoil, &str); 3] = [
        (|save| alter(save, "PRAGMA user_version = 99"), "update Quadrel"),
        (|save| alter(save, "DELETE FROM header"), "header is lost"),
        (|save| std::fs::write(save, "rubbish").unwrap(), "not a Quadrel save"),
    ];
    for (spoil, cause) in spoilers {
        let (sandbox, save) = edited_model();
        spoil(&save);
        let before = std::fs::read(&save).unwrap();
        let mut session = Session::open(&sandbox, "a.vox");
        let notices = session.editor.take_notices(true).concat();
        assert!(notices.contains(cause) && notices.contains("a.quadrel"), "{notices}");
        assert_ne!(session.mark(2).close().unwrap(), save);
        assert_eq!(std::fs::read(&save).unwrap(), before);
        assert_eq!(Session::open(&sandbox, "a.vox").marks(), [2]);
    }
}

#[test]
fn save_as_goes_on_in_the_new_file_and_keeps_the_old_save_and_what_it_replaces() {
    let (sandbox, old) = edited_model();
    let path = sandbox.write("mine.quadrel", "someone's notes");
    let mut session = Session::open(&sandbox, "a.vox");
    let kept = session.autosave.save_as(&mut session.editor, &path).unwrap().unwrap();
    assert_eq!(std::fs::read(kept).unwrap(), b"someone's notes");
    assert_eq!(session.autosave.way_back(session.editor.scene()), Source::File(path.clone()));
    assert_eq!(session.mark(2).close(), Some(path));
    assert_eq!(Session::open(&sandbox, "mine.quadrel").marks(), [1, 2]);
    assert_eq!(open_file(old).unwrap().world.voxel_count(), 65);
}

#[test]
fn the_other_commands_resume_nothing() {
    let (sandbox, _) = edited_model();
    assert!(!sandbox.run("export a.vox -o b.vox").ok().err.contains("earlier"));
    assert_eq!(open_file(sandbox.path("b.vox")).unwrap().world.voxel_count(), 64);
}
