# Sourced by the other scripts. Installs the system packages that a machine lacks.

readonly BUILD_PACKAGES=(gcc libc6-dev)
readonly VULKAN_PACKAGES=(libvulkan1 mesa-vulkan-drivers)
readonly GL_PACKAGES=(libegl1 libgl1-mesa-dri)
readonly X11_PACKAGES=(libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
readonly WAYLAND_PACKAGES=(libwayland-client0 libxkbcommon0)

# need PACKAGE...: installs those missing on Debian or Ubuntu, and names them on any other system.
need() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If the next step fails, install this system's equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query --show --showformat='${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    if [ "$(id -u)" -ne 0 ]; then
        if ! command -v sudo >/dev/null; then
            echo "Some system packages are missing. As root, run: apt-get install ${missing[*]}" >&2
            exit 3
        fi
        as_root=(sudo)
    fi
    echo "Installing missing system packages with apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
