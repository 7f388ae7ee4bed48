package sim_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

const pwxCommandTime = 2 * time.Millisecond

// pwxHost is a program on the line to a PWX chain.
type pwxHost struct{ *host }

func pwxChain(t *testing.T, addresses []int, setup []string, test func(h pwxHost)) {
	t.Helper()
	simulate(t, "pwx", sim.Options{Axes: addresses, Setup: setup}, func(h *host) { test(pwxHost{h}) })
}

func pwxDrive(t *testing.T, test func(h pwxHost)) {
	t.Helper()
	pwxChain(t, nil, nil, test)
}

// send expects the echo of the commands and the reply, in the time that the commands take.
func (h pwxHost) send(commands, reply string) {
	h.t.Helper()
	got := h.exchange(commands+" ", time.Duration(len(strings.Fields(commands)))*pwxCommandTime)
	if want := strings.ToUpper(commands) + " " + reply; got != want {
		h.t.Errorf("got %q, want %q", got, want)
	}
}

// hear expects what comes unasked within so many seconds.
func (h pwxHost) hear(seconds float64, want string) {
	h.t.Helper()
	h.wantBytes("", time.Duration(seconds*float64(time.Second)), want)
}

// outcome sends commands and expects all that comes within so many seconds, apart from the echo.
func (h pwxHost) outcome(commands string, seconds float64, want string) {
	h.t.Helper()
	h.wantBytes(commands+" ", time.Duration(seconds*float64(time.Second)), strings.ToUpper(commands)+" "+want)
}

// resume returns a host on a new simulator with this one's state.
func (h pwxHost) resume(setup ...string) pwxHost {
	h.t.Helper()
	state, err := h.State()
	if err != nil {
		h.t.Fatal(err)
	}
	return pwxHost{connect(h.t, newController(h.t, "pwx", sim.Options{State: state, Setup: setup}))}
}

func (h pwxHost) wantSpeed(revsPerSecond float64) {
	h.t.Helper()
	h.wantNear("the speed", h.Probe(0).Velocity/25600, revsPerSecond, 1e-6)
}

func TestPWXEchoesInUpperCaseUntilToldNotTo(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.wantBytes("0p", time.Second, "0P")
		h.wantBytes("r\r", time.Second, "R\r*0:0\r")
		h.send("SSA1", "")
		h.wantBytes("0PR ", time.Second, "*0:0\r")
		h.wantBytes("SSA0 RM ", time.Second, "RM *0:MPI\r")
		h.wantBytes("RM\r\nRM\r", time.Second, "RM\r*0:MPI\r\nRM\r")
		h.send("1PR 8PR PM", "")
	})
}

func TestPWXRepliesInEitherForm(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.send("SZ2 WV4 RA4", "*0:0x42\r")
		h.send("RA3", "*0:0x00\r")
		h.outcome("ST1 A99 V37 D4187222 G", 7, "DN\r")
		h.send("RC", "*0:0x3fe456\r")
		h.send("PZ", "*0:0\r")
		h.outcome("D-2 G", 1, "DN\r")
		h.send("PR", "*0:-2\r")
		h.send("SN113 O11 O21 O10 O30 RB", "*0:POSITION=-2 MODE=MPI A=99 DC=0 V=37 D=-2 OUTPUTS=010 ID=0 SN=113\r")

		h = h.resume("sim replies bare", "sim pz silent")
		h.send("RA4", "*00x42\r\n")
		h.send("RC", "*0xfffffffe\r\n")
		h.send("PZ PR", "*0:0\r\n")
	})
}

func TestPWXRefusesWhatTheManualForbids(t *testing.T) {
	for _, line := range []string{
		"A100", "A0", "A1.234", "V37.001", "V0", "V-1", "V1E1", "CV40", "D32000001", "D1.5", "DC1000", "WV5", "SZ3", "LD4",
		"L0", "L64001", "XP9", "XR8", "CO12", "O41", "TR6", "RA0", "SN501", "PM", "G1", "G", "V1 G", "VC1", "AC1", "IF1", "N",
		"1PR", "F PR", "A1 V1 D999 G G", "TEST SZ1", "TEST GH1", "T5 XD1", "sim replies odd", "sim trigger 1 1 on",
	} {
		if _, err := sim.New("pwx", sim.Options{Setup: []string{line}}); err == nil {
			t.Errorf("%q was taken", line)
		}
	}
	newController(t, "pwx", sim.Options{Setup: []string{"A99.99 A.01 V0.001 V37 D+32000000 D-32000000 DC999 DC0 GH50"}})
	for _, addresses := range [][]int{{}, {8}, {-1}, {2, 2}} {
		if _, err := sim.New("pwx", sim.Options{Axes: addresses}); err == nil {
			t.Errorf("the addresses %v were taken", addresses)
		}
	}
}

func TestPWXRunsTestAtAResetUntilXP8(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.hear(1, "")
		h.wantPlace(0, 4, 0)
		h.attach(0, sim.Stage{PerTurn: 1, Travel: 100, Switches: 2, Start: 99.9})
		h.outcome("Z", 5, "")
		h.wantSpeed(0.1)
		h.hear(20, "")
		if !h.Probe(0).Moving || !h.Probe(0).Crashed {
			h.t.Errorf("TEST heeded the limit: %+v", h.Probe(0))
		}
		h.send("K", "DN\r")
		h.send("XP8 MC SZ1 WV1 LD3 A5 V5 D9 Z", "PWX SIMULATOR REV 2.23\r")
		h.send("RV", "*0:PWX SIMULATOR REV 2.23\r")
		h.send("RA4", "*0:0x00\r")
		h.send("RB", "*0:POSITION=0 MODE=MPI A=0 DC=0 V=0 D=0 OUTPUTS=000 ID=0 SN=0\r")
		h.outcome("A5 D1000 G", 1, "")
		h.send("V1 G", "L+\rDN\r")
		h.send("XD2 SZ2 XT XP2 Z RA4", "*0:0x02\r")
	})
}

func TestPWXChainAnswersClearlyOnlyOneAtATime(t *testing.T) {
	pwxChain(t, []int{3, 5}, nil, func(h pwxHost) {
		h.send("PR", "**35::00\r\r")
		h.send("F 5E RA4", "*5:0x00\r")
		h.send("3PR", "")
		h.send("F 3E RA4", "*3:0X00\r")
		h.outcome("A5 V1 D25600 G 3F", 2, "")
		h.wantPlace(3, 5, 0)
		h.wantPlace(5, 4, 0)

		h.send("E 3XD0 3MPI 3A5 3V1 3D51200 3G 3XT", "")
		h.outcome("3XU0", 3, "*3:MPI A5 V1 D51200 G\rDN\r")
		h.wantPlace(5, 6, 0)

		h.send("3SSA1", "")
		h.wantBytes("5PR 3PR ", time.Second, "*3:25600\r")
	})
	pwxChain(t, []int{0, 1, 2, 3, 4, 5, 6, 7}, nil, func(h pwxHost) {
		for _, address := range "01234567" {
			h.send("F "+string(address)+"E RM", "*"+string(address)+":MPI\r")
		}
	})
}

func TestPWXStoresSequences(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.send("U", "*0:0\r\r*0:1\rTEST\r*0:2\r\r*0:3\r\r*0:4\r\r*0:5\r\r*0:6\r\r*0:7\r\r")
		h.send("XC1", "*0:352\r") // 84 + 69 + 83 + 84 + 32
		h.send("0XD7 0v1 K Z PR nonsense 1V2 0XT XU7", "*0:V1 K Z PR NONSENSE\r")
		h.send("XD7 XT7 XU7", "*0:\r")
		h.send("XD0 "+strings.Repeat("V1 ", 85)+"G XT XU0", "*0:"+strings.Repeat("V1 ", 84)+"V1\r")
		h.send("XD3 L2 V1 XT XR3 PR", "")
		h.outcome("N", 1, "*0:0\r*0:0\r")
	})
}

func TestPWXHoldsBufferedCommandsBack(t *testing.T) {
	pwxDrive(t, func(h pwxHost) {
		h.outcome("PS MPI A5 V10 D500000 G PR", 9, "")
		h.send("RA2", "*0:0x01\r")
		h.outcome("C", 9, "*0:0\rDN\r")
		h.send("T5 MC RM", "*0:MPI\r")
		h.hear(5, "")
		h.send("RM", "*0:MC\r")
		h.send("TR1 MPA RA2", "*0:0x02\r")
		h.send("K RA2", "*0:0x00\r")
		h.send("RM", "*0:MPI\r")
	})
}

func TestPWXGoesOnWhileNobodyLooks(t *testing.T) {
	now := time.Unix(1e9, 0)
	later := func(c *sim.Controller, d time.Duration) *sim.Controller {
		state, err := c.State()
		if err != nil {
			t.Fatal(err)
		}
		now = now.Add(d)
		return newController(t, "pwx", sim.Options{State: state, Now: func() time.Time { return now }})
	}
	c := newController(t, "pwx", sim.Options{Axes: []int{2, 6}, Now: func() time.Time { return now }, Setup: []string{
		"A5 V1 D25600 2L3 2G 2N", "6XD0 6G 6H 6XR0 6XT 6XR0",
	}})
	c = later(later(c, 1800*time.Millisecond), 10*365*24*time.Hour)
	if p := c.Probe(2); p.Place != 7 || p.Moving {
		t.Errorf("after three moves of 1 mm: %+v", p)
	}
	if p := c.Probe(6); p.Place < 4 || p.Place > 5 {
		t.Errorf("in an endless shuttle from 4 to 5 mm: %+v", p)
	}
}

func TestPWXSurvivesRandomInput(t *testing.T) {
	words := strings.Fields("A5 A.01 V37 V.001 D999 D-3000000 G G G GH9 H K S Z L2 N N XD1 XT XT XR1 XP8 IF1 Y PS C T.5 " +
		"MC MPA MPI CV0 CV3 CTM1 CA9 VC2 DS500 VS1 TS9 RS1 SZ1 SZ2 LD3 ST1 ST0 OSB3 PZ U RB E E F SSA1 SSA0 TEST 1G")
	random := rand.New(rand.NewPCG(1, 2))
	pwxChain(t, []int{0, 1}, []string{"sim trigger 1 1 on"}, func(h pwxHost) {
		for range 100 {
			var input []byte
			for range 40 {
				input = append(input, words[random.IntN(len(words))]+" "...)
			}
			for range 20 {
				input = append(input, byte(random.UintN(256)))
			}
			h.exchange(string(input), time.Second)
			_ = h.line.Close()
			h = h.resume()
		}
		h.exchange(" XT E K XT E K XP8 Z E K XP8 Z F 0E ", time.Second)
		h.send("PR", "*0:0\r")
	})
}
