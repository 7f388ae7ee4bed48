package sim_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

const sms60CommandTime = 50 * time.Millisecond

// sms60Host is a host that knows that only queries are answered.
type sms60Host struct{ *host }

func sms60With(t *testing.T, o sim.Options, test func(h sms60Host)) {
	t.Helper()
	simulate(t, "sms60", o, func(h *host) { test(sms60Host{h}) })
}

func sms60Run(t *testing.T, setup string, test func(h sms60Host)) {
	t.Helper()
	sms60With(t, sim.Options{Setup: strings.Fields(setup)}, test)
}

func (h sms60Host) ask(line string) string {
	h.t.Helper()
	return h.exchange(line+"\r", sms60CommandTime)
}

func (h sms60Host) want(query, reply string) {
	h.t.Helper()
	h.wantBytes(query+"\r", sms60CommandTime, reply+"\r")
}

// wantAll takes pairs of a query and its reply, all separated by spaces.
func (h sms60Host) wantAll(pairs string) {
	h.t.Helper()
	for pair := range slices.Chunk(strings.Fields(pairs), 2) {
		h.want(pair[0], pair[1])
	}
}

func (h sms60Host) do(commands string) {
	h.t.Helper()
	for command := range strings.FieldsSeq(commands) {
		h.wantBytes(command+"\r", sms60CommandTime, "")
	}
}

func (h sms60Host) run(commands string) {
	h.t.Helper()
	h.do(commands)
	time.Sleep(time.Hour)
}

// refuses sends a line and reports whether it set CMD_ERR.
func (h sms60Host) refuses(line string) bool {
	h.t.Helper()
	reply := h.ask(line)
	status, err := strconv.Atoi(strings.TrimSpace(h.ask("?ST")))
	refused := status&4 != 0
	if err != nil || refused && reply != "" {
		h.t.Errorf("%q: reply %q, status %d, %v", line, reply, status, err)
	}
	return refused
}

func (h sms60Host) wantRefused(lines ...string) {
	h.t.Helper()
	for _, line := range lines {
		if !h.refuses(line) {
			h.t.Errorf("%q is taken", line)
		}
	}
}

func TestSMS60StartsWithTheStandardValues(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.want("?VD", "SMS 60 V.1.1 (C) 25.04.2002 OWIS GmbH Staufen")
		h.wantAll(`?AXIS 3 ?VEL1 237 ?ACC2 5 ?LS3 31 ?LM1 0 ?PCR1 100 ?MOD1 0 ?LVEL1 118 ?FVEL1 59
			?JPLA 10 ?JDIR 00 ?RDNE1 0 ?MOV 000 ?SW1 0 ?REF 0 ?STP 0`)
		h.do("KOFF KON JOFF")
		h.want("?ST", "0")
	})
}

func TestSMS60KeepsEachParameterInItsRange(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		for names, limits := range map[string][2]int{
			"ACC2 VEL2 LVEL2 FVEL2 JVX JVY": {1, 8191}, "CNT2 SET2 POS2": {-8388608, 8388607},
			"LS2 LM2": {0, 31}, "PCR2": {0, 100}, "MOD2 TERM": {0, 1}, "AXIS": {1, 6},
		} {
			for name := range strings.FieldsSeq(names) {
				for _, value := range []int{limits[1], limits[0]} {
					h.do(fmt.Sprintf("%s=%d", name, value))
					h.want("?"+name, strconv.Itoa(value))
				}
				h.wantRefused(fmt.Sprintf("%s=%d", name, limits[0]-1), fmt.Sprintf("%s=%d", name, limits[1]+1))
				h.want("?"+name, strconv.Itoa(limits[0]))
			}
		}
		h.do("JPLA=03 JDIR=01")
		h.wantRefused("JPLA=3", "JPLA=14", "JPLA=+1", "JDIR=02", "JDIR=1", "REF1=0", "REF1=3", "VGO1=0", "VGO1=-8192")
		h.wantAll("?JPLA 03 ?JDIR 01 ?VEL1 237")
	})
}

func TestSMS60TakesOnlyThePrintedSyntax(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.wantRefused("?vel1", "?VEL", "?VEL0", "?VEL4", "?ST1", "VEL1", "VEL1=", "VEL1 = 5", "VEL1=5.0", "GO1=1",
			"\n?ST", "?SERNUM", "HYST1=5")
		h.do("SET1=+" + strings.Repeat("0", 24) + "7") // 31 characters
		h.wantRefused("SET1=+"+strings.Repeat("0", 25)+"8", "SET1="+strings.Repeat("0", 300))
		h.want("?SET1", "7")
	})
}

func TestSMS60DropsAnIncompleteCommandAfter300ms(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.wantBytes("?VE", 290*time.Millisecond, "")
		h.want("L1", "237")
		h.wantBytes("?VE", 310*time.Millisecond, "")
		h.want("?ACC1", "5")
	})
}

func TestSMS60TakesItsCommandTime(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		h.wantBytes("?ST\r", 30*time.Millisecond, "")
		h.wantBytes("", 40*time.Millisecond, "0\r")
	})
	sms60With(t, sim.Options{CommandTime: 70 * time.Millisecond, LoseUnpaced: true}, func(h sms60Host) {
		h.run("VEL1=1 ACC1=1") // 50 ms apart
		h.wantBytes("?ACC1\r", 70*time.Millisecond, "5\r")
	})
}

func TestSMS60PrintsTheManualsStatusLines(t *testing.T) {
	sms60Run(t, "TERM=1 PCR2=50 LS2=19 SET2=-30000 GO2", func(h sms60Host) {
		h.do("VEL1=5")
		h.want("?ST", "MOTION=1, LIMIT=0, CMD ERR=1, JOY ON=0, E STOP=0, REF=0")
		h.want("?ST", "MOTION=1, LIMIT=0, CMD ERR=0, JOY ON=0, E STOP=0, REF=0")
		time.Sleep(time.Minute)
		h.want("?SW2", "MINS=1, MAXS=0, MIND=0, MAXD=0, MOV=0, PCR=1, TURN=0")
		h.do("TERM=0 NONSENSE")
		h.wantAll("?SW2 33 ?ST 6 ?ST 0")
		h.wantNear("the holding current", h.Probe(2).Amperes, 0.575, 1e-9)
	})
	sms60With(t, sim.Options{Axes: []int{1, 2, 3, 4}}, func(h sms60Host) {
		h.do("SET1=50000 SET3=50000 VGO4=100 GO")
		h.wantAll("?MOV 101T ?SW1 16 ?SW4 80")
	})
}

func TestSMS60ReportsEachStopOnce(t *testing.T) {
	for _, c := range []struct{ commands, number, text string }{
		{"SET1=90000 SET6=90000 GO STP", "2081", "GO Axis 1..6 terminated by STP"},
		{"VGO2=100 STP2", "1026", "Motion Axis 2 terminated by STP"},
		{"REF3=1 STP3", "4100", "REF Motion Axis #3 terminated by STP"},
		{"LM1=1 EFREE1 STP1", "8193", "EFREE Axis #1 terminated by STP"},
		{"JON STP", "16417", "Joystick Mode terminated by STP"},
		{"VGO1=100 SET2=90000 GO2 STP1", "32769", "Unable to terminate Axis 1 by STP"},
	} {
		for term, want := range []string{c.number, c.text} {
			sms60With(t, sim.Options{Axes: []int{1, 2, 3, 4, 5, 6}}, func(h sms60Host) {
				h.do(fmt.Sprintf("TERM=%d %s", term, c.commands))
				h.want("?STP", want)
				h.want("?STP", "0")
			})
		}
	}
}

func TestSMS60FollowsTheStateTable(t *testing.T) {
	// Section 3.2, with the columns GO, EFREE, REF and JON. The last row is not in it.
	rows := map[string]string{
		"?ST STP1": "++++", "STP ?CNT1 ?VACT1 ?SW1 ?MOV POS1=0 ?POS1 ?RDNE1": "++-+", "?STP ?REF": "+++-",
		"?SET1 SET1=0 GO1 ?MOD1 MOD1=0": "+---", "GO JVX=1 JVY=1": "----", "?JVX ?JVY JOFF ?JPLA ?JDIR": "---+",
		"?VD ?AXIS ?TERM ?VEL1 VEL1=1 CNT1=0 VGO1=1 REF1=1 EFREE1 MOFF1 JON RST": "----",
	}
	for column, setup := range []string{"SET2=90000 GO2", "LM2=1 EFREE2", "REF2=1", "JON"} {
		for lines, marks := range rows {
			for line := range strings.FieldsSeq(lines) {
				sms60Run(t, setup, func(h sms60Host) {
					if refused := h.refuses(line); refused != (marks[column] == '-') {
						h.t.Errorf("%s after %s: refused is %v", line, setup, refused)
					}
				})
			}
		}
	}
}

func TestSMS60ResetIsDeafAndThenSendsStrayBytes(t *testing.T) {
	sms60Run(t, "VEL1=500 JPLA=21 REF1=2", func(h sms60Host) {
		time.Sleep(time.Minute)
		h.do("CNT1=77 MOFF1 AXIS=2")
		h.wantAll("?AXIS 2 ?MOV 000 ?JPLA 10 ?RDNE1 1")
		h.do("RST")
		time.Sleep(3 * time.Second)
		h.do("?ST VEL1=1")
		time.Sleep(time.Second)
		h.want("?ST", "\x00\xff0")
		h.wantAll("?MOV 00 ?VEL1 500 ?CNT1 77 ?RDNE1 0")
		h.wantRefused("?CNT3")
		if !h.Probe(1).Powered {
			h.t.Error("the motor is still off")
		}
	})
}

func TestSMS60MasterResetRevivesAUnitWithTooManyAxes(t *testing.T) {
	sms60Run(t, "VEL1=500 CNT1=77 TERM=1 AXIS=4", func(h sms60Host) {
		h.run("RST")
		h.run("?ST MRST")
		h.want("?AXIS", "\x00\xff1")
		h.wantAll("?MOV 0 ?VEL1 237 ?CNT1 0 ?ST 0")
	})
}

func TestSMS60NamesWhatItCannotBe(t *testing.T) {
	for want, o := range map[string]sim.Options{
		"without a gap": {Axes: []int{1, 3}}, "axes []": {Axes: []int{}}, "up to 6": {Axes: []int{1, 2, 3, 4, 5, 6, 7}},
		"from 1 to 8191": {Setup: []string{"VEL1=0"}}, "state JON": {Setup: []string{"JON", "GO"}},
	} {
		if _, err := sim.New("sms60", o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	sms60Run(t, "VGO1=5", func(h sms60Host) {
		for want, err := range map[string]error{
			"no encoder": h.Plant(1, sim.DeadEncoder), "1 to 3": h.Plant(4),
			"is moving": h.Attach(1, sim.Stage{PerTurn: 1, Travel: 10}), "per motor turn": h.Attach(2, sim.Stage{}),
		} {
			if err == nil || !strings.Contains(err.Error(), want) {
				h.t.Errorf("got %v, want %q", err, want)
			}
		}
	})
}

func TestSMS60SurvivesRandomInput(t *testing.T) {
	random := rand.New(rand.NewPCG(60, 1))
	forms := strings.Fields(`GO GO# STP STP# STP# VGO#=$ VGO#=-$ SET#=$00 SET#=-$00 REF#=$ EFREE# LS#=$ LM#=$ VEL#=$
		ACC#=$ LVEL#=$ FVEL#=$ MON# MOFF# MOD#=$ CNT#=$ JON JOFF RST MRST AXIS=$ TERM=$ ?ST ?STP ?REF ?SW# ?MOV`)
	numbers := strings.Fields("0 1 2 3 19 28 31 237 8191")
	sms60Run(t, "", func(h sms60Host) {
		h.attach(2, sim.Stage{Rotary: true, PerTurn: 7, Switches: 1})
		for range 3000 {
			noise := make([]byte, random.IntN(40))
			for i := range noise {
				noise[i] = byte(random.Uint32())
			}
			line := strings.NewReplacer("#", strconv.Itoa(1+random.IntN(3)), "$", numbers[random.IntN(len(numbers))]).
				Replace(forms[random.IntN(len(forms))])
			h.exchange(string(noise)+"\r"+line+"\r", time.Duration(random.IntN(4000))*time.Millisecond)
			if random.IntN(10) == 0 {
				h.restart() // every state that it reaches can be restored
			}
		}
		time.Sleep(time.Minute)
		h.run("STP1 STP2 STP3")
		h.run("STP1 STP2 STP3 MRST")
		h.want("?VEL1", "\x00\xff237")
	})
}
