package ps3x

import (
	"slices"
	"strings"
	"testing"

	"stagewright/device"
)

// The command tables of the two manuals, in their order.
const (
	commonCommands = `?ASTAT ?MSG ?ERR ERRCLEAR ?EMERGINP ?ESTAT ?AXSIGNALS ?READOWID ?READOWUB AXIS ?AXIS MOTYPE ?MOTYPE AMPSHNT ?AMPSHNT TERM
		?TERM BAUDRATE ?BAUDRATE COMEND ?COMEND SAVEGLOB LOADGLOB SAVEAXPA LOADAXPA ?SERNUM ?VERSION ?MCTRVER ?PCHECK JZONE ?JZONE
		JZEROX ?JZEROX JZEROY ?JZEROY JZEROZ ?JZEROZ JBUTTON ?JBUTTON INIT PSET ?PSET PCHANGE ?CMDPOS VVEL ?VVEL PGO VGO STOP VSTP
		EFREE MON MOFF JOYON JOYOFF CNT ?CNT CRES ?POSERR ?VACT ?ENCPOS ?MXSTROKE RELAT ABSOL ?MODE PMOD ?PMOD PVEL ?PVEL FVEL ?FVEL
		ACC ?ACC DACC ?DACC JACC ?JACC EDACC ?EDACC JVEL ?JVEL JOYACC ?JOYACC JPLAX ?JPLAX JPLAY ?JPLAY JPLAZ ?JPLAZ WMSFAKZ ?WMSFAKZ
		WMSFAKN ?WMSFAKN PWMSMODE ?PWMSMODE LIGO IVEL ?IVEL IACC ?IACC POSTAB ?POSTAB PTABPLAUS PTABGO PTABSTP PTABCLR PTABCPY
		PTABCIRCLE MCSTP ?MCSTP DRICUR ?DRICUR HOLCUR ?HOLCUR ATOT ?ATOT FKP ?FKP FKD ?FKD FKI ?FKI FIL ?FIL FST ?FST FDT ?FDT
		MXPOSERR ?MXPOSERR MAXOUT ?MAXOUT INPOSMOD ?INPOSMOD INPOSTIM ?INPOSTIM INPOSWND ?INPOSWND AMPPWMF ?AMPPWMF ENCLINES
		?ENCLINES MOTPOLES ?MOTPOLES ELCYCNT ?ELCYCNT PHINTIM ?PHINTIM PHINAMP ?PHINAMP REF RVELS ?RVELS RVELF ?RVELF RDACC ?RDACC
		SMK ?SMK SPL ?SPL RMK ?RMK RPL ?RPL ?HYST ?REFST LMK ?LMK ?LSTAT SLMIN ?SLMIN SLMAX ?SLMAX ETTLOUTS ETTLOUTC ?INPUTS ?INPTTL
		OUTPUT ?OUTPUTS OUTTTL ?OUTTTL ?ANIN OPWM ?OPWM AXOUTPUT HBCH ?HBCH HBFV ?HBFV HBSV ?HBSV HBTI ?HBTI RESETAC RESETMB SAMEM
		?SAMEM SAEXEC SASTEP SALOAD SACHKS`
	ps35Commands = `DISPCNT ?DISPCNT`
	ps30Commands = `?APWMS WMSRES ?MXWMSSTRK PWMSSET ?PWMSSET PWMSGO PWMSWIN ?PWMSWIN WMSVEL ?WMSVEL PWMSSTP ?PWMSSTATE ?PWMSERR WMSINV ?WMSINV`
)

func TestEveryCommandOfTheManualsHasItsPlace(t *testing.T) {
	for m, own := range map[*model]string{ps35: ps35Commands, ps30: ps30Commands} {
		var got []string
		for _, c := range m.Commands() {
			got = append(got, c.Name)
			if (c.Page != "" && c.Shell != "") == (c.Reason != "") || c.Help == "" || !strings.HasPrefix(c.Syntax, c.Name) {
				t.Errorf("%s: %+v", m.name, c)
			}
			if id, is := strings.CutPrefix(c.Shell, "do "); is && !slices.ContainsFunc(m.Functions(), func(f device.Function) bool {
				return f.ID == id && strings.Contains(f.Commands, c.Name)
			}) {
				t.Errorf("%s: no function %s sends %s", m.name, id, c.Name)
			}
		}
		slices.Sort(got)
		if want := slices.Sorted(strings.FieldsSeq(commonCommands + " " + own)); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", m.name, got, want)
		}
	}
}

func TestTrafficIsExplained(t *testing.T) {
	listener := ps30.Listen()
	for _, c := range []struct {
		sent          bool
		line, meaning string
		polling       bool
	}{
		{true, "pvel1=5000", "Sets “Speed” of axis 1 to 5000", false},
		{false, "OK", "Done", false},
		{true, "?MOTYPE2", "Asks for “Motor type” of axis 2", false},
		{false, "2", "“Motor type” of axis 2 is 2 (Stepper)", false},
		{true, "?ASTAT", "Reads the state of every axis, a letter each", true},
		{false, "IRT", "Axes: 1 off, 2 ready, 3 moving", true},
		{true, "?ANIN3", "Reads an analog input, 0 to 1023 for 0 to 5 V (number 3)", true},
		{true, "REF2=4", "Starts a reference run (axis 2: 4)", false},
		{true, "RELAT3", "Sets: Targets are relative (axis 3)", false},
		{true, "SAEXEC0", "Stops (0) or starts (1) the stand-alone program (0)", false},
		{true, "SASTEP1", "Runs one line of the stand-alone program, and gives the next (line 1)", false},
		{false, "2", "The next line is 2", false},
		{true, "?MSG", "Reads why the last command was refused", false},
		{false, "02 AXIS NUMBER WRONG", "Refused: there is no such axis; check the axis number", false},
		{true, "DISPCNT1=0", "", false},
		{false, "\xff", "", false},
	} {
		got := listener.Hear(c.sent, []byte(c.line+"\r\n"))
		if len(got) != 1 || got[0].Meaning != c.meaning || got[0].Polling != c.polling {
			t.Errorf("%q: got %+v, want %q", c.line, got, c.meaning)
		}
	}
}
