package sms60

import (
	"slices"
	"strings"
	"testing"

	"stagewright/device"
)

// manualCommands is the headings of section 3.1.
const manualCommands = `ACC ?ACC AXIS ?AXIS CNT ?CNT EFREE FVEL ?FVEL GO ?HYST JOFF JON JPLA ?JPLA JVX ?JVX JVY ?JVY KOFF KON
LM ?LM LS ?LS LVEL ?LVEL MOD ?MOD MOFF MON ?MOV MRST PCR ?PCR REF ?REF RST SET ?SET ?ST STP ?STP ?SW TERM ?TERM ?VACT ?VD
VEL ?VEL VGO JDIR ?JDIR POS ?POS ?RDNE`

func TestEveryCommandOfTheManualHasAPlaceAndAMeaning(t *testing.T) {
	var names []string
	for _, c := range (model{}).Commands() {
		names = append(names, c.Name)
		id, isFunction := strings.CutPrefix(c.Shell, "do ")
		if c.Help == "" || c.Reason == "" && (c.Page == "" || c.Shell == "") || isFunction && performers[id] == nil {
			t.Errorf("%+v has no place", c)
		}
		syntax, _, _ := strings.Cut(c.Syntax, ",")
		text := strings.NewReplacer("<n>", "2", "<value>", "1", "<x><y>", "10", "<counts>", "-5", "<count>", "5", "<speed>", "5", "<type>", "1").Replace(syntax)
		if heard := (model{}).Listen().Hear(true, []byte(text+"\r")); heard[0].Meaning == "" {
			t.Errorf("%s is not explained", text)
		}
	}
	slices.Sort(names)
	if want := slices.Sorted(strings.FieldsSeq(manualCommands)); len(want) != 56 || !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestMessagesAreExplained(t *testing.T) {
	for _, c := range []struct {
		sent, reply, meaning string
		polling              bool
	}{
		{"VEL1=5000", "", "Sets the speed of axis 1 to 5000", false},
		{"MOD2=1", "", "Sets the positioning mode of axis 2 to 1 (Absolute)", false},
		{"?LS3", "19", "Switches in use of axis 3: 19 (bits 10011)", false},
		{"?CNT1", "\x00\xff-12", "Position counter of axis 1: -12", true},
		{"?MOV", "101T", "Axis 1 moves, 2 rests, 3 moves, 4 is in velocity mode", true},
		{"?ST", "MOTION=1, LIMIT=0, CMD ERR=1, JOY ON=0, E STOP=0, REF=0", "Controller: an axis is in a move, a command was refused", true},
		{"?SW1", "MINS=1, MAXS=0, MIND=0, MAXD=0, MOV=0, PCR=1, TURN=0", "Axis 1: MINSTOP pressed, current reduced", true},
		{"?STP", "2081", "The last stop ended the move of the axes 1 to 6", false},
		{"?STP", "32770", "The last stop could not act on axis 2", false},
		{"?REF", "35", "The last reference run, of axis 3, was stopped", false},
		{"?VEL1", "what", "", false}, {"VEL=5", "", "", false}, {"?VEL1=5", "", "", false}, {"", "7", "", false},
	} {
		listener := model{}.Listen()
		heard := listener.Hear(true, []byte(c.sent+"\r"))
		heard = append(heard, listener.Hear(false, []byte(c.reply+"\r"))...)
		if got := heard[len(heard)-1]; got != (device.Message{Text: got.Text, Meaning: c.meaning, Polling: c.polling}) {
			t.Errorf("%s, %q: got %+v, want %q", c.sent, c.reply, got, c.meaning)
		}
	}
}
