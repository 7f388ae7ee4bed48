package gui

import (
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/paramset"
)

func TestWritingRunningAndStoppingASequence(t *testing.T) { asUser(t, writeRunAndStop) }

func writeRunAndStop(t *testing.T, u *user) {
	u.taps("PWX", "Tools", "Sequences", "Sequence 2")
	p := u.page.(*sequencesPage)
	p.editor.SetText("ld3 tr9")
	u.sees("8 of 255 bytes", "TR takes a whole number from 1 to 5")
	if !p.store.Disabled() {
		t.Error("a faulty sequence can be stored")
	}
	p.editor.SetText("ld3")
	u.taps("TR<n>")
	p.editor.TypedRune('1')
	u.taps("Sequence 1", "Sequence 2", "Store…")
	u.sees("LD3 TR1")
	u.taps("Write 1 sequence")
	u.sees("Sequence 2 was written and read back.", "1 written")

	u.taps("Run…")
	u.sees("Sequence 2 ignores both limit switches")
	u.taps("Run")
	u.sees("Waiting for a trigger")
	p.editor.KeyDown(&fyne.KeyEvent{Name: fyne.KeyEscape})
	u.taps("Checksum")
	u.sees("of sequence 2 is 474", "Ready.") // 76 + 68 + 51 + 32 + 84 + 82 + 49 + 32

	u.taps("Choose…", "2", "Review…")
	u.sees("At every power-up, sequence 2 ignores both")
	u.taps("Write 1 value")
	u.sees("Sequence 2 runs at power-up.")
}

func TestComparingTheSequencesOfTwoFiles(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		p := u.sidebar.goTo(compareTab).(*comparePage)
		for side, text := range []string{"V1", "V2"} {
			set, err := paramset.Parse("format = 2\nmodel = \"pwx\"\n[axis.0.sequences]\n5 = \""+text+"\"\n", nil)
			if err != nil {
				t.Fatal(err)
			}
			p.sides[side] = compareSide{text + ".toml", set, 0}
		}
		p.fill()
		u.taps("Sequence 5", "Take the ticked ones into the file…")
		if d := u.document; d.scopes[0].view.Sequences[5] != "V2" || d.set.Sections[0].Sequences[5] != "V1" {
			t.Errorf("the open file has %v, and the one on disk %v", d.scopes[0].view.Sequences, d.set.Sections[0].Sequences)
		}
		if set, err := u.document.edited(); err != nil || set.Sections[0].Sequences[5] != "V2" || u.document.unsaved() != 1 {
			t.Errorf("it would save %+v (%v)", set, err)
		}
	})
}
