package sim_test

import (
	"fmt"
	"testing"
)

func (h pwxHost) pull(amount float64, names ...string) {
	h.t.Helper()
	for _, name := range names {
		if err := h.SetInput(0, name, amount); err != nil {
			h.t.Fatal(err)
		}
	}
}

func (h pwxHost) wantOutputs(want string) {
	h.t.Helper()
	got := ""
	for n := 1; n <= 3; n++ {
		level, err := h.Inspect(0, fmt.Sprint("OUT", n))
		if got += level; err != nil {
			h.t.Fatal(err)
		}
	}
	if got != want {
		h.t.Errorf("the outputs 1 to 3 are %s, want %s", got, want)
	}
}

func TestPWXSequenceInputsChooseByTheManualsTable(t *testing.T) {
	for number, lines := range map[int][]string{
		7: {"SEQ1", "SEQ2", "SEQ3"}, 6: {"SEQ2", "SEQ3"}, 5: {"SEQ1", "SEQ3"}, 4: {"SEQ3"}, 3: {"SEQ1", "SEQ2"}, 2: {"SEQ2"}, 1: {"SEQ1"},
	} {
		pwxDrive(t, func(h pwxHost) {
			h.send(fmt.Sprintf("XD%d D%d G XT A5 V1 SN113", number, number), "")
			h.pull(1, lines...)
			h.hear(1.12, "")
			h.hear(0.1, "DN\r")
			h.send("RA3", fmt.Sprintf("*0:0x0%d\r", number))
			h.send("PR", fmt.Sprintf("*0:%d\r", number))
		})
	}
}

func TestPWXSequenceInputsNeedTheNullAndAnIdleDrive(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.send("XD1 O11 XT XD3 O31 XT XD2 O21 XT", "")
		h.pull(1, "SEQ1", "SEQ2")
		h.wantOutputs("100")
		h.pull(0, "SEQ1", "SEQ2")
		h.send("A5 V1 D25600 G", "")
		h.pull(1, "SEQ2")
		h.hear(2, "DN\r")
		h.wantOutputs("100")
		h.pull(0, "SEQ2")
		h.outcome("MC G", 1, "")
		h = h.resume()
		h.pull(1, "SEQ2")
		h.wantOutputs("110")
	})
}

func TestPWXOutputsFollowTriggersAndSpeeds(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.outcome("TR5 O31 MC A5 V5 CO11 CV1 CO10 G", 1, "")
		h.wantOutputs("000")
		h.pull(1, "TR5")
		h.send("RA1", "*0:0x80\r")
		h.wantOutputs("001")
		h.hear(1.4, "") // 1 s up to 5 rev/s, and 0.8 s down to 1
		h.wantOutputs("101")
		h.hear(0.5, "")
		h.wantOutputs("001")
		if h.SetInput(0, "TR6", 1) == nil || h.SetInput(0, "TR1", 2) == nil || h.SetInput(1, "TR1", 1) == nil {
			t.Error("an input that doesn't exist was set")
		}
	})
}
