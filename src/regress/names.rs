//! Which names of shots can be files on Windows.

const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];

/// Why Windows could not hold the golden `NAME.png`, if it could not. Slashes in `name` part its folders.
pub fn fault_on_windows(name: &str) -> Option<String> {
    if let Some(sign) = name.chars().find(|&sign| "<>\"|?*".contains(sign)) {
        return Some(format!("Windows forbids `{sign}` in a file's name"));
    }
    // The last part is safe from this, as `.png` follows it.
    if let Some(folder) = name.rsplit('/').skip(1).find(|folder| folder.ends_with(['.', ' '])) {
        return Some(format!("Windows forbids the dot or space that ends the folder {folder:?}"));
    }
    name.split('/').find(|part| is_device(part)).map(|part| format!("Windows takes {part:?} for a device"))
}

/// A device's name is reserved in any case, and with any extension.
fn is_device(part: &str) -> bool {
    let stem = part.split('.').next().unwrap_or_default().trim_end_matches(' ').to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    DEVICES.contains(&stem.as_str())
        || port.is_some_and(|number| number.chars().count() == 1 && "123456789¹²³".contains(number))
}
