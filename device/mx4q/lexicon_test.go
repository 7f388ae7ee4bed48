package mx4q

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/internal/lexicon"
)

func TestEveryCommandOfTheManualIsListed(t *testing.T) {
	// Section 5.2, with the parameters of I, M, Z and _ from section 5.3.
	want := strings.Fields(`@ A B B* C D E F G H I0 I1 I2 I3 I4 I5 I6 I7 I8 I9 IA J K L M0 M1 M2 M3 O P S T U V X Y
		Z+ Z- Z0 Z1 Z2 Z3 Z4 Z5 Z6 Z7 Z8 \ _*3A _*7C`)
	var got []string
	for _, c := range (model{}).Commands() {
		got = append(got, c.Name)
		id, performed := strings.CutPrefix(c.Shell, "do ")
		if c.Help == "" || c.Syntax == "" || (c.Page == "" || c.Shell == "") == (c.Reason == "") ||
			performed && !slices.ContainsFunc(functions, func(f function) bool { return f.ID == id }) {
			t.Errorf("%+v", c)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestTypedLinesFindTheirCommands(t *testing.T) {
	for line, want := range map[string]string{"@5 v1000": "V", "@5": "@", "b*": "B*", "B-20": "B", "z-600": "Z-", "@1 _*7c": "_*7C"} {
		if got, _ := lexicon.Find(commands(), line); got.Name != want {
			t.Errorf("%s is taken for %q", line, got.Name)
		}
	}
	if got := lexicon.Complete(commands(), "@1 _"); got != "@1 _*" {
		t.Errorf("completed to %q", got)
	}
	for line, loses := range map[string]string{"_*7c": "torque", "@1 _*3A": "erased"} {
		if got := lexicon.Loses(Model(), line); !strings.Contains(got, loses) {
			t.Errorf("%s loses %q", line, got)
		}
	}
	onAxis(t, func(r *rig) { // spellings that the unit takes, but that nobody would be asked about
		for _, line := range []string{"@1 _ *3A", "@1 _*03A"} {
			_, err := r.Send(r.t.Context(), line)
			r.fails(err, "as _*3A")
		}
		r.hasSent("")
	})
}

func TestTheListenerExplainsTelegrams(t *testing.T) {
	l := model{}.Listen()
	for _, c := range []struct {
		sent        bool
		bytes, want string
		polling     bool
	}{
		{true, "\x02T-1000\x03\xFB", "The selected unit: sets the target to -4096 counts", false},
		{false, "\x15", "The selected unit has not understood it", false},
		{true, telegram("@5"), "Lets axis 5 listen", true},
		{false, telegram("@5") + "\x06", "The adapter's echo|Axis 5 has received it", true},
		{true, telegram("P"), "Axis 5: asks for the position", true},
		{false, "\x06" + telegram("PFFF000"), "Axis 5 has received it|Axis 5 answers: position: -4096 counts", true},
		{true, telegram("S"), "Axis 5: asks for the status flags", true},
		{false, telegram("S44"), "Axis 5 answers: status flags: trigger passed, in position", true},
		{false, "\x02T-1000\x03\xFA", "The checksum is wrong; FB is due", false},
		{true, "\x15", "Asks for the reply once more", false},
		{false, "\x15" + "zz" + telegram("S04"), "The adapter's echo|No whole telegram|Axis 5 answers: status flags: in position", false},
		{true, telegram("C021E34"), "Axis 5: sets the gains to KP=2, KI=30, KD=52", false},
		{true, telegram("K-4000"), "Axis 5: sets the handwheel factor to -25 %", false},
		{true, telegram("Y20"), "Axis 5: sets the current limit to 32 (50 %)", false},
		{true, telegram("O -20"), "Axis 5: clears the bits 00100000 of the digital outputs", false},
		{true, telegram("Z-600"), "Axis 5: shifts the scale by -1536 counts", false},
		{true, telegram("B*"), "Axis 5: arms the last trigger point again", false},
		{true, telegram("_ *7C"), "Axis 5: restarts the unit, which keeps its settings", false},
		{true, telegram("M10"), "Axis 5: no command of the manual", false},
		{true, telegram("I7"), "Axis 5: reads the analog input 1", true},
		{false, telegram("I7F"), "Axis 5 answers: 127 of 255", true},
	} {
		var meanings []string
		for i := range len(c.bytes) {
			for _, m := range l.Hear(c.sent, []byte{c.bytes[i]}) {
				if meanings = append(meanings, m.Meaning); m.Polling != c.polling {
					t.Errorf("%+v has the wrong Polling", m)
				}
			}
		}
		if got := strings.Join(meanings, "|"); got != c.want {
			t.Errorf("%q: got %q, want %q", c.bytes, got, c.want)
		}
	}
}

func TestTheListenerPrintsAnyBytesAndKeepsFew(t *testing.T) {
	const alphabet = "\x02\x03\x06\x15@ABFIZ_\\*-+ 0123F\xFB"
	random, l := rand.New(rand.NewPCG(1, 2)), model{}.Listen().(*bystander)
	for range 3000 {
		text := make([]byte, random.IntN(5))
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		messages := l.Hear(random.IntN(2) == 0, []byte(telegram(string(text))+strings.Repeat("x", random.IntN(2)*random.IntN(200))))
		if len(l.rest[true])+len(l.rest[false]) > 128 || slices.ContainsFunc(messages, func(m device.Message) bool {
			return m.Text == "" || strings.ContainsFunc(m.Text, func(r rune) bool { return r < ' ' || r > '~' })
		}) {
			t.Fatalf("%q gives %+v", text, messages)
		}
	}
}
