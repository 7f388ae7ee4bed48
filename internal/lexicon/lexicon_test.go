package lexicon

import (
	"testing"

	"stagewright/device"
)

var commands = []device.Command{{Name: "PVEL"}, {Name: "PTABGO"}, {Name: "PTABCLR"}, {Name: "?PVEL"}, {Name: "P"}}

func TestCompletionGoesAsFarAsTheCandidatesAgree(t *testing.T) {
	for typed, want := range map[string]string{"pv": "PVEL", "pt": "PTAB", "?": "?PVEL", "A5 3pv": "A5 3PVEL", "x": "x", "pvel1=5": "pvel1=5"} {
		if got := Complete(commands, typed); got != want {
			t.Errorf("%q becomes %q, want %q", typed, got, want)
		}
	}
}

func TestTheLongestNameIsFound(t *testing.T) {
	for typed, want := range map[string]string{"pvel1=5": "PVEL", "0P": "P", "PX": "P", "?X": ""} {
		if got, _ := Find(commands, typed+" "); got.Name != want {
			t.Errorf("%q is %q, want %q", typed, got.Name, want)
		}
	}
}
