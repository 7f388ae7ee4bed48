package atomicfile

import (
	"regexp"
	"strings"

	"stagewright/internal/fault"
)

var deviceName = regexp.MustCompile(`(?i)^(CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9]) *(\.|$)`)

// checkWindowsName refuses what Windows would take for something else than a file: "12:30.toml"
// for a hidden part of the file "12", and "com1.toml" for the serial port.
func checkWindowsName(name string) error {
	if strings.ContainsAny(name, `<>:"|?*`) {
		return fault.Inputf("Windows allows none of %s in a file's name; choose another one than %q", `< > : " | ? *`, name)
	}
	if deviceName.MatchString(name) {
		return fault.Inputf("Windows takes the name %q for a device; choose another one", name)
	}
	return nil
}
