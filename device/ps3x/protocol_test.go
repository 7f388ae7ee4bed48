package ps3x

import (
	"bufio"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
)

// printed holds the replies that the PS 35 manual prints, in TERM=1 with CR.
var printed = device.Values{
	"AMPSHNT": 1, "PVEL": 10000, "VVEL": -20000, "MODE": 0, "SMK": 0b1001, "RMK": 0b0001, "LMK": 0b01, "RVELF": -20000, "POSERR": -15,
}

var printedReplies = map[string]string{
	"?COMEND": "0", "?TERM": "1", "?MSG": "00 NO MESSAGE AVAILABLE", "?VERSION": "PS35-V5.3-240512", "?SERNUM": "09080145", "?ASTAT": "IOR",
	"?AMPSHNT1": "1", "?PVEL1": "10000", "?VVEL1": "-20000", "?MODE1": "ABSOL", "?SMK1": "1001", "?RMK1": "0001", "?LMK1": "01",
	"?RVELF1": "-20000", "?POSERR1": "-15", "?CNT1": "5000", "?REFST1": "1", "?ESTAT1": "10001",
	"?BAUDRATE": "9 600", // as the PS 30 manual prints it
}

// scripted opens the driver on a port that answers from printedReplies and the overrides.
func scripted(t *testing.T, overrides map[string]string, o Options) (device.Controller, error) {
	ours, theirs := net.Pipe()
	go func() {
		for lines := bufio.NewReader(theirs); ; {
			line, err := lines.ReadString('\r')
			if err != nil {
				return
			}
			reply, overridden := overrides[strings.TrimSpace(line)]
			if !overridden {
				reply = printedReplies[strings.TrimSpace(line)]
			}
			_, _ = io.WriteString(theirs, reply+"\r")
		}
	}()
	return Open(t.Context(), ours, o)
}

func TestReadsTheManualsPrintedReplies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		controller, err := scripted(t, nil, Options{})
		r := &rig{t: t}
		r.must(err)
		r.driver = controller.(*driver)
		defer func() { r.must(r.Close()) }()
		if id := r.Identity(); r.model != ps35 || id.Serial != "09080145" || len(id.Axes) != 3 {
			t.Errorf("identified as %s, %+v", r.model.name, id)
		}
		r.holds(1, printed)
		r.holds(device.Global, device.Values{"BAUDRATE": 9600})
		status, err := r.Status(t.Context(), 1)
		r.must(err)
		// I means not initialised, whatever the English manual says.
		if s := status[0]; s.State != device.Off || s.Powered || s.Position != 5000 || !s.Referenced || !s.MinSwitch || s.MaxSwitch {
			t.Errorf("got %+v", s)
		}
	})
}

func TestNeverDrivesAUnitAsAnotherModel(t *testing.T) {
	for _, c := range []struct {
		firmware string
		asked    device.Model
		want     string
	}{
		{"PS30-V5.0-240512", ps35, "this is a PS 30"}, {"PS90-V6.2-270412", ps35, "doesn't drive"}, {"V1.0", nil, "doesn't tell the model"},
	} {
		synctest.Test(t, func(t *testing.T) {
			_, err := scripted(t, map[string]string{"?VERSION": c.firmware}, Options{Model: c.asked})
			(&rig{t: t}).fails(err, c.want)
		})
	}
}

func TestASilentPortFailsWithWhatToCheck(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := scripted(t, map[string]string{"?COMEND": ""}, Options{})
		if !errors.Is(err, device.ErrLine) || !strings.Contains(err.Error(), "baud rate") {
			t.Errorf("got %v", err)
		}
	})
}

func TestWorksInEveryDialectAndLeavesIt(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, term, comend device.Raw) {
		if sent := r.commands(); len(sent) > 0 {
			r.t.Errorf("connecting sent %v", sent)
		}
		connecting := len(r.sent)
		// "10" is ten in one reply mode and two in the others.
		changes := device.Values{"SPL": 10, "LMK": 2, "PVEL": 1234, "ACC": 56, "MODE": 1, "RVELF": -78}
		r.must(r.write(1, changes))
		if sent := r.sent[connecting:]; len(r.commands()) != len(changes) || len(slices.Compact(slices.Clone(sent))) != len(sent) {
			r.t.Errorf("a line was lost and repeated: %v", sent)
		}
		r.holds(1, changes)
		r.holds(device.Global, device.Values{"TERM": term, "COMEND": comend})
		if want := map[bool]string{true: "SPL1=10", false: "SPL1=1010"}[term == 0]; !slices.Contains(r.commands(), want) {
			r.t.Errorf("sent %v, want %s", r.commands(), want)
		}
	})
}

func TestARefusalBecomesASentence(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, _, _ device.Raw) {
		for line, reason := range map[string]string{
			"NOPE": "doesn't know the command", "?NOPE": "doesn't know the command", "PVEL7=1": "no such axis",
			"MAXOUT1=100": "out of its range", "PGO1": "wrong state",
		} {
			_, err := r.Send(r.t.Context(), line)
			r.fails(err, line, reason)
		}
		r.must(r.write(1, device.Values{"PVEL": 5})) // no old message is blamed on it
	})
}

func TestFollowsAChangeOfDialectThatIsAskedFor(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, term, comend device.Raw) {
		changes := device.Values{"TERM": (term + 1) % 3, "COMEND": (comend + 1) % 3}
		r.must(r.write(device.Global, changes))
		r.holds(device.Global, changes)
		r.holds(1, device.Values{"SMK": 0b1001})
	})
}

func TestLoadGlobalLeavesTheLineAsFound(t *testing.T) {
	inEveryDialect(t, []string{"JZONE=7", "TERM=1", "COMEND=2", "BAUDRATE=19200", "SAVEGLOB", "JZONE=8", "BAUDRATE=9600"}, func(r *rig, term, comend device.Raw) {
		_, err := r.Load(r.t.Context(), device.Global)
		r.must(err)
		r.holds(device.Global, device.Values{"JZONE": 7, "TERM": term, "COMEND": comend, "BAUDRATE": 9600})
	})
}

func TestStopGoesAheadOfWaitingRequests(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		var waits []func() error
		for range 10 {
			waits = append(waits, inBackground(func() error { _, err := r.Read(r.t.Context(), 1, "PVEL"); return err }))
		}
		time.Sleep(time.Millisecond)
		r.must(r.Stop(r.t.Context()))
		for _, wait := range waits {
			r.must(wait())
		}
		first := slices.Index(r.sent, "?PVEL1")
		if got := r.sent[first+1 : first+4]; !slices.Equal(got, []string{"STOP1", "STOP2", "STOP3"}) {
			r.t.Errorf("after the exchange in flight came %v", got)
		}
	})
}
