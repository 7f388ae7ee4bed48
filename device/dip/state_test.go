package dip_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"stagewright/device/dip"
	"stagewright/internal/fault"
)

func mentions(t *testing.T, texts []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(texts, "\n"), want) {
		t.Errorf("%q lacks %q", texts, want)
	}
}

func TestCurrentIsRoundedDown(t *testing.T) {
	for _, c := range [][3]string{
		{"sms60", "1.44", "1.15"}, {"sms60", "1.549A", "1.15"}, {"sms60", "1,55A", "1.55"}, {"sms60", "660mA", "0.66"},
		{"sms60", "0.17", "0"}, {"sms60", "2740mA", "2.74"}, {"pwx", "1.44", "1.4375"}, {"pwx", "3.499", "3.4375"}, {"pwx", "3.50A", "3.5"},
	} {
		holds(t, c[1], meanings(set(t, c[0], "current="+c[1])), "current="+c[2])
	}
	groups, rounded := board(t, "pwx").Groups, set(t, "pwx", "current=1.44")
	mentions(t, rounded.Notes(groups...), "1.44 A is rounded down to 1.4375 A; the next position gives 1.5 A")
	if moved, _ := rounded.Move(pairs("SW2=11101101")); len(moved.Notes(groups...)) > 0 {
		t.Errorf("the note outlives its position: %q", moved.Notes(groups...))
	}
}

func TestDCLimitIsAShareOfEachRange(t *testing.T) {
	groups := board(t, "ps35").Groups
	mentions(t, set(t, "ps35", "limit2=1.2A").Notes(groups...), "50 % of the full 2.4 A in current range 1, and 18 % of the full 6.6 A")
	mentions(t, set(t, "ps35", "limit2=3.3A").Notes(groups...), "50 % of the full 6.6 A in current range 2, and beyond range 1")
	holds(t, "0 A", set(t, "ps35", "limit2=0").Jumpers(), "output.P2=right")
}

func TestBadInputIsRefusedWithTheWayOut(t *testing.T) {
	refused := func(err error, input, want string) {
		t.Helper()
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want bad input with %q", input, err, want)
		}
	}
	for _, c := range [][3]string{
		{"sms60", "current=2.75", "2.74 A at most"}, {"pwx", "current=3.51", "3.5 A at most"}, {"ps30", "limit1=3.6", "3.5 A at most"},
		{"pwx", "current=-1", "such as 1.2A"}, {"pwx", "current=1mm", "such as 1.2A"}, {"pwx", "current=NaN", "such as 1.2A"},
		{"pwx", "current=", "such as 1.2A"}, {"pwx", "current=1 motor=PM-60", "give one of them"}, {"pwx", "address=8", "6 or 7"},
		{"mx4q", "address=-1", "6 or 7"}, {"sms60", "address=32", "1 to 31"}, {"sms60", "address=0", "1 to 31"}, {"sms60", "baud=115200", "19200"}, {"mx4q", "baud=9600", "address, outputs"},
		{"sms60", "=on", "no setting"},
	} {
		_, err := board(t, c[0]).Factory().Set(pairs(c[1]))
		refused(err, c[1], c[2])
	}
	for _, c := range [][3]string{
		{"pwx", "SW1=00000000", "4 digits, switch 5 first"}, {"mx4q", "S=00200000", "8 digits"}, {"sms60", "current=16", "14 or 15"},
		{"sms60", "SW3=0", "SW1, SW2"}, {"ps30", "JP2=1-2", "output.JP2 or main.JP2"}, {"mx4q", "S=00000000 s=00000001", "twice"},
	} {
		_, err := board(t, c[0]).Read(pairs(c[1]))
		refused(err, c[1], c[2])
	}
	_, err := dip.Find("ps90")
	refused(err, "ps90", "mx4q or pwx")
}

func TestSpellingIsForgiven(t *testing.T) {
	holds(t, "sms60", meanings(set(t, "SMS60", "Interface=RS-232 EOS=CRLF")), "interface=rs232 eos=crlf")
	holds(t, "pwx", meanings(set(t, "pwx", "motor=pm260")), "motor=PM-260")
	holds(t, "ps35", meanings(read(t, "ps35", "jp14=OPEN")), "release=external")
}

func TestForbiddenPositionsAreWarnedOf(t *testing.T) {
	for _, c := range [][3]string{
		{"sms60", "SW1=01001000", "switch 8 must always be ON"}, {"sms60", "SW1=00000001", "address 0"},
		{"sms60", "SW2=00100000", "Below 1200"}, {"sms60", "SW2=00100001", "Below 1200"}, {"sms60", "JP1+JP2=open JP4=top", "JP1 to JP4 disagree"},
		{"pwx", "SW2=01100001", "more than the drive's 3.5 A"}, {"mx4q", "S=00010000", "S4 is reserved"},
		{"ps35", "JP6=1-2 JP7=2-3", "JP6 and JP7 on the output stage must be in the same"}, {"ps35", "P3=left", "only 3.5 A is allowed"},
		{"ps30", "JP5-1=open JP5-2=plugged", "together"}, {"ps30", "main.JP9=plugged", "reserved"},
		{"ps30", "main.JP1=open", "JP1 (flash) must stay"}, {"ps30", "main.JP2=2-3", "must stay"}, {"ps30", "JP11=plugged", "must stay"},
		{"ps30", "JP13=2-3", "must stay"}, {"ps30", "output.JP8=1-2", "must stay"},
	} {
		mentions(t, read(t, c[0], c[1]).Warnings(), c[2])
	}
	holds(t, "all OFF", meanings(read(t, "pwx", "SW2=00000000")), "current=3.9375")
	for _, b := range dip.Boards() {
		if warnings := b.Factory().Warnings(); warnings != nil {
			t.Errorf("%s as delivered: %q", b.ID, warnings)
		}
	}
}

func TestLimitSwitchLevelBringsItsJumpers(t *testing.T) {
	s := set(t, "sms60", "limits=24v-pnp minstop=24v-inverted")
	holds(t, "24 V", s.Jumpers(), "JP3=top JP4=middle")
	if s.Warnings() != nil {
		t.Error(s.Warnings())
	}
	back, _ := s.Set(pairs("limits=5v"))
	holds(t, "5 V", back.Jumpers(), "JP1+JP2=open JP3=bottom JP4=bottom")
	holds(t, "the earlier state", s.Jumpers(), "JP3=top")
	mentions(t, set(t, "sms60", "limits=24v-npn maxstop=5v").Warnings(), "disagree")
}

func TestOnlyWhatIsReadIsExplained(t *testing.T) {
	if got := meanings(read(t, "pwx", "SW1=0011")); !maps.Equal(got, pairs("address=1")) {
		t.Error(got)
	}
}

func TestStandInsAreMarked(t *testing.T) {
	var assumed []string
	for _, r := range set(t, "pwx", "motor=PM-90 standby=off").Readings() {
		if r.Assumed {
			assumed = append(assumed, r.Setting.Key)
		}
	}
	if !slices.Equal(assumed, []string{"address"}) {
		t.Error(assumed)
	}
}

func TestDifferencesSkipFreeSwitches(t *testing.T) {
	got := set(t, "mx4q", "address=3").Differences(read(t, "mx4q", "S=10001101"))
	if want := []string{"S2 is OFF and should be ON.", "S8 is ON and should be OFF."}; !slices.Equal(got, want) {
		t.Error(got)
	}
}
