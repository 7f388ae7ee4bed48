package connect

import "testing"

func TestEverySpellingOfACOMPortIsOneName(t *testing.T) {
	for typed, wanted := range map[string]string{
		"COM3": "COM3", "com10": "COM10", `\\.\COM10`: "COM10", "//./com255": "COM255", "COM10:": "COM10",
		"sim:ps35": "sim:ps35", "tcp://com1:4001": "tcp://com1:4001", `\\.\CNCA0`: `\\.\CNCA0`, "/dev/com1": "/dev/com1",
	} {
		if got := comName(typed); got != wanted {
			t.Errorf("%s is %s, not %s", typed, got, wanted)
		}
	}
}
