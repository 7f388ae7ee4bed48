package atomicfile

import "testing"

func TestNamesThatAreNoFilesOnWindows(t *testing.T) {
	for name, allowed := range map[string]bool{
		"12:30.toml": false, "what?.toml": false, `5".owd`: false, "con.toml": false, "COM1.log": false, "Nul": false, "aux .tar.gz": false,
		"COM10.log": true, "control.toml": true, "stage-con.toml": true, "Prüftisch 12.30 (5 µm).toml": true, ".lock": true,
	} {
		if err := checkWindowsName(name); (err == nil) != allowed {
			t.Errorf("%s: %v", name, err)
		}
	}
}
