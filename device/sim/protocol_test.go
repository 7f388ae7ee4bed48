package sim_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

func TestModelsIdentifyThemselves(t *testing.T) {
	for _, model := range []string{"ps35", "ps30"} {
		simulate(t, model, sim.Options{}, func(h *host) {
			h.want("?SERNUM", "000000"+model[2:])
			h.want("?ASTAT", "III")
			h.want("?ERR", "0")
			if got := h.exchange("?VERSION\r", commandTime); !strings.HasPrefix(got, strings.ToUpper(model)+"-V") {
				h.t.Errorf("version %q", got)
			}
		})
	}
}

func TestNewNamesWhatIsWrong(t *testing.T) {
	if _, err := sim.New("ps90", sim.Options{}); err == nil || !strings.Contains(err.Error(), "ps35, ps30") {
		t.Errorf("unknown model: %v", err)
	}
	_, err := sim.New("ps35", sim.Options{Setup: []string{"TERM=0", "COMEND=3"}})
	if err == nil || !strings.Contains(err.Error(), `"COMEND=3": 04 PARAMETER AFTER EQUAL RANGE`) {
		t.Errorf("refused setup: %v", err)
	}
}

func TestReplyComesOneCommandTimeAfterTheLineEnd(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.wantBytes("?TERM", time.Second, "")
		h.wantBytes("\r", commandTime-1, "")
		h.wantBytes("", 1, "2\r")
	})
}

func TestBurstIsQueued(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.wantBytes("PVEL1=7\rACC1=8\r?PVEL1\r", 2*commandTime, "OK\rOK\r")
		h.wantBytes("", commandTime, "7\r")
	})
}

func TestUnpacedCommandIsLostOnRequest(t *testing.T) {
	var seen []string
	o := sim.Options{LoseUnpaced: true, Setup: []string{"ACC1=5"}, OnCommand: func(l string) { seen = append(seen, l) }}
	simulate(t, "ps35", o, func(h *host) {
		h.wantBytes("pvel1=7\r\n", commandTime-1, "")
		h.wantBytes("ACC1=8\r\n", 1, "OK\r")
		h.want("?ACC1", "5")
		h.want("?MSG", "00 NO MESSAGE AVAILABLE")
	})
	if want := []string{"pvel1=7", "ACC1=8", "?ACC1", "?MSG"}; !slices.Equal(seen, want) {
		t.Errorf("OnCommand saw %q, want %q", seen, want)
	}
}

func TestReplyModes(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.wantBytes("TERM=1\rSPL1=10\r?SPL1\rX\r?MSG\r", time.Second, "0010\r05 WRONG COMMAND ERROR\r")
		h.wantBytes("TERM=0\rSPL1=10\r?SPL1\rX\r?MSG\r?MSG\r", time.Second, "10\r05\r00\r")
		h.wantBytes("TERM=2\r?SPL1\r", time.Second, "OK\r1010\r")
	})
}

func TestLineEnds(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.wantBytes("?TERM\r\n?TERM\r\n", time.Second, "2\r2\r")
		h.wantBytes("COMEND=1\r?TERM\r", time.Second, "OK\r\n")
		h.wantBytes("\nCOMEND=2\r\n?TERM\r", time.Second, "2\r\nOK\n")
		h.wantBytes("\n?TERM\n", time.Second, "2\n2\n")
	})
}

func TestLooseInputIsTaken(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.do("init1 ABSOL1=1 PSET1=5000.0 PGO1=123")
		h.want("?astat1", "TII")
		h.want("?PSET1", "5000")
		h.want("VVEL1= -20000", "OK")
	})
}

func TestRefusalsGiveTheirReason(t *testing.T) {
	refusals := map[string]string{
		"PVEL1X=1": "01", "OUTPUT6=1": "01",
		"?PVEL4": "02", "INIT": "02",
		"PVEL1=fast": "03", "PVEL1": "03", "SMK1=9": "03",
		"PVEL1=0": "04", "MAXOUT1=100": "04", "PSET1=2147483648": "04", "PSET1=99999999999999999999": "04",
		"MOTYPE1=1": "04", "RMK1=1001": "04", "SMK1=0011": "04", "LMK1=100": "04", "REF1=8": "04",
		"LIGO=111": "07", "?PTABPLAUS0": "05", "?SALOAD1": "05", "?ETTLOUTS1": "05", "MODE1=1": "05", "?WMSINV1": "05",
		"PSET1=1\x002": "05", "PSET1=" + strings.Repeat("0", 300): "05",
		"PGO1": "07", "MON1": "07", "MOFF1": "07", "REF1=4": "07",
	}
	ps35(t, "", func(h *host) {
		for command, code := range refusals {
			h.wantRefusal(command, code)
		}
	})
}

func TestOverflowNeverSplicesTwoCommands(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.exchange(strings.Repeat("PSET1=1234\r", 5000), time.Hour)
		h.wantRefusal("9", "05")
		h.want("?PSET1", "1234")
	})
}

func TestPS30HasScaleCommandsAndNoBrakeSwitches(t *testing.T) {
	simulate(t, "ps30", sim.Options{}, func(h *host) {
		h.do("WMSINV1=1 PWMSMODE1=5 MOTYPE1=3")
		h.want("?PWMSSTATE1", "00000")
		h.wantRefusal("SMK1=0110", "04")
		h.wantRefusal("RMK1=0010", "04")
		h.wantRefusal("?DISPCNT1", "05")
		h.wantRefusal("PWMSGO1", "07")
	})
}

func TestOutputsReadBack(t *testing.T) {
	ps35(t, "OUTPUT3=1 OUTTTL5=1 OPWM2=55", func(h *host) {
		h.want("?OUTPUTS", "10100")
		h.want("?OPWM2", "55")
		h.want("?INPUTS", "00000000")
	})
}

func TestCloseCarriesOutWaitingCommands(t *testing.T) {
	ps35(t, "", func(h *host) {
		h.exchange("INIT1\rVGO1\r", 0)
		if err := h.line.Close(); err != nil {
			h.t.Fatal(err)
		}
		if _, err := h.line.Write([]byte("STOP1\r")); err == nil {
			h.t.Error("a closed line takes bytes")
		}
		connect(h.t, h.Controller).want("?ASTAT", "VII")
	})
}
