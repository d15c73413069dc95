//! The line by the hotbar that says what the buttons do now.

use crate::editor::{Editor, Floating, Tool, Verb};

pub fn hint_for(editor: &Editor, is_grabbed: bool) -> String {
    let can_build = is_grabbed || editor.camera.orbit.is_some();
    let can_turn =
        can_build && editor.hand.floating.is_none() && editor.hand.tool != Tool::Select && editor.holds_turnable();
    buttons(editor, is_grabbed) + if can_turn { " · Z: turn it" } else { "" }
}

fn buttons(editor: &Editor, is_grabbed: bool) -> String {
    let (hand, is_orbiting) = (&editor.hand, editor.camera.orbit.is_some());
    let verb = hand.verb.name();
    let height = if is_orbiting && hand.corner.is_none() { "+/-: height" } else { "Wheel: height" };
    let other_verb = if hand.verb == Verb::Paint { "place" } else { "paint" };
    match (hand.tool, hand.corner) {
        _ if !is_grabbed && !is_orbiting => "Click to play · O: build with the cursor".into(),
        _ if hand.floating.as_ref().is_some_and(Floating::is_pinned) => {
            "Click: keep it so · Z: turn · X: flip · L: move · Esc: cancel".into()
        }
        _ if hand.floating.is_some() => format!("Click: put it down · Z: turn · X: flip · {height} · Esc: cancel"),
        (Tool::Select, Some(_)) => format!("Mark the far corner · {height} · Esc: cancel"),
        (Tool::Select, None) if hand.selection.is_some() => {
            "Ctrl-C, X, V, E: copy, cut, paste, export · L: move · Z: turn · X: flip · C: done".into()
        }
        (Tool::Select, None) => "Mark two corners, on blocks or on the ground around them · C: done".into(),
        (_, Some(_)) if is_orbiting => format!("Let go, or click, at the far end · {height} · Esc: cancel"),
        (_, Some(_)) => format!("At the far end, right: {verb}, left: break · {height} · Esc: cancel"),
        (tool, None) if is_orbiting => {
            let left = if tool.spans() { "Drag" } else { "Click" };
            format!("{left}: {verb} · Right or Alt-drag: turn · Middle or Ctrl-drag: pan · Wheel: zoom")
        }
        (tool, None) if tool.spans() => {
            format!("Click one end: right to {verb}, left to break · B, U: shape · Q: {other_verb}")
        }
        (Tool::Sphere, None) => format!("Left: break · Right: {verb} · +/-: size · B, U: shape · Q: {other_verb}"),
        (_, None) => format!("Left: break · Right: {verb} · B, U: shape · Q: {other_verb} · C: select"),
    }
}
