package connect

import "regexp"

var comSpelling = regexp.MustCompile(`(?i)^(?:\\\\\.\\|//\./)?COM([0-9]+):?$`)

// comName gives all of Windows' spellings of a COM port the one that is listed. A unit
// without a serial number is remembered by its port's name, and must be found under each.
func comName(name string) string { return comSpelling.ReplaceAllString(name, "COM$1") }
