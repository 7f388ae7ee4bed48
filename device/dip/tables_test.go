package dip_test

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
	"testing"

	"stagewright/device/dip"
)

// The rows in this file are copied from the manuals, in their order and with their ON and OFF.

func board(t *testing.T, id string) *dip.Board {
	t.Helper()
	b, err := dip.Find(id)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// pairs reads "a=1 b=2".
func pairs(text string) map[string]string {
	all := map[string]string{}
	for pair := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(pair, "=")
		all[name] = value
	}
	return all
}

func set(t *testing.T, id, settings string) dip.State {
	t.Helper()
	s, err := board(t, id).Factory().Set(pairs(settings))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func read(t *testing.T, id, positions string) dip.State {
	t.Helper()
	s, err := board(t, id).Read(pairs(positions))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func meanings(s dip.State) map[string]string {
	all := map[string]string{}
	for _, r := range s.Readings() {
		all[r.Setting.Key] = r.Choice.Value
	}
	return all
}

func positionsOf(s dip.State) map[string]string {
	all := s.Banks()
	maps.Copy(all, s.Jumpers())
	return all
}

func holds(t *testing.T, what string, got map[string]string, want string) {
	t.Helper()
	for name, value := range pairs(want) {
		if got[name] != value {
			t.Errorf("%s: %s is %q, want %q", what, name, got[name], value)
		}
	}
}

// bothWays checks that the settings give the positions, and the positions the settings.
func bothWays(t *testing.T, id, settings, positions string) {
	t.Helper()
	holds(t, id+" "+settings, positionsOf(set(t, id, settings)), positions)
	holds(t, id+" "+positions, meanings(read(t, id, positions)), settings)
}

func digits(words string) string {
	return strings.NewReplacer("on", "1", "off", "0", " ", "").Replace(strings.ToLower(words))
}

func TestSMS60FactorySetting(t *testing.T) {
	positions := "SW1=" + digits("OFF ON OFF OFF ON OFF OFF ON") + " SW2=" + digits("OFF OFF ON OFF OFF ON ON OFF")
	bothWays(t, "sms60", "address=9 eos=lf srq=off interface=rs232 baud=9600", positions)
	holds(t, "factory", positionsOf(board(t, "sms60").Factory()), positions+" JP1+JP2=open JP3=bottom JP4=bottom")
}

func TestSMS60Interface(t *testing.T) {
	for address := 1; address <= 31; address++ { // switch 1 is 16, switch 5 is 1
		bothWays(t, "sms60", fmt.Sprint("address=", address), fmt.Sprintf("SW1=%05b001", address))
	}
	for eos, row := range map[string]string{"eoi": "OFF OFF", "lf": "OFF ON", "crlf": "ON OFF", "cr": "ON ON"} {
		bothWays(t, "sms60", "eos="+eos, "SW2=0"+digits(row)+"00110")
	}
	for baud, row := range map[string]string{
		"300": "OFF OFF OFF", "600": "OFF OFF ON", "1200": "OFF ON OFF", "2400": "OFF ON ON",
		"4800": "ON OFF OFF", "7200": "ON OFF ON", "9600": "ON ON OFF", "19200": "ON ON ON",
	} {
		bothWays(t, "sms60", "baud="+baud, "SW2=00100"+digits(row))
	}
	bothWays(t, "sms60", "srq=on", "SW2=00110110")
	bothWays(t, "sms60", "interface=ieee", "SW2=00101110")
}

func TestSMS60Current(t *testing.T) {
	for position, current := range strings.Fields("0 0.18 0.34 0.5 0.66 0.81 0.98 1.15 1.55 1.72 1.89 2.06 2.22 2.39 2.57 2.74") {
		bothWays(t, "sms60", "current="+current, fmt.Sprint("current=", position))
	}
}

func TestSMS60Jumpers(t *testing.T) {
	bothWays(t, "sms60", "reference=mindec", "JP5=a")
	bothWays(t, "sms60", "reference=minstop", "JP5=b")
	bothWays(t, "sms60", "limits=5v", "JP1+JP2=open")
	for level, position := range map[string]string{"5v": "bottom", "24v": "top", "24v-inverted": "middle"} {
		bothWays(t, "sms60", "maxstop="+level, "JP3="+position)
		bothWays(t, "sms60", "minstop="+level, "JP4="+position)
	}
}

func TestPositionsOfLostFiguresAreNotGuessed(t *testing.T) {
	lost := map[string]string{"limits=24v-npn": "JP1+JP2", "limits=24v-pnp": "JP1+JP2"}
	for axis := 1; axis <= 6; axis++ {
		lost[fmt.Sprint("axis=", axis)] = "JP6"
	}
	b := board(t, "sms60")
	for setting, jumper := range lost {
		s := set(t, "sms60", setting)
		holds(t, setting, s.Jumpers(), jumper+"=unknown")
		holds(t, setting, meanings(s), setting)
		mentions(t, s.Notes(b.Groups...), "figure that our manual lacks")
	}
	for _, position := range []string{"JP6=1", "JP1+JP2=npn"} {
		if _, err := b.Read(pairs(position)); err == nil {
			t.Errorf("%s was read", position)
		}
	}
}

func TestPWXMotors(t *testing.T) {
	for _, row := range [][3]string{ // the currents are summed by hand
		{"PM-60", "off on off on on on", "0.3125"},
		{"PM-90", "on on on off on on", "0.5"},
		{"PM-120", "off off on off on on", "0.6875"},
		{"PM-140", "off on off off on on", "0.8125"},
		{"PM-260", "on off off on off on", "1.375"},
		{"PM-380", "off on on off off on", "1.5625"},
		{"PM-450", "on off off off off on", "1.875"},
		{"PM-1200", "on on on off off off", "3.5"},
	} {
		bothWays(t, "pwx", "motor="+row[0], "SW2="+digits(row[1])+"01")
		bothWays(t, "pwx", "current="+row[2], "SW2="+digits(row[1])+"01")
	}
}

func TestPWXCurrents(t *testing.T) {
	for steps := range 57 {
		bank, left := "01", 62.5*float64(steps)
		for _, milliamperes := range []float64{2000, 1000, 500, 250, 125, 62.5} { // switches 6 to 1
			if left >= milliamperes {
				bank, left = "0"+bank, left-milliamperes
			} else {
				bank = "1" + bank
			}
		}
		bothWays(t, "pwx", "current="+strconv.FormatFloat(float64(steps)/16, 'f', -1, 64), "SW2="+bank)
	}
}

func TestPWXAddressAndStandby(t *testing.T) {
	for address, row := range []string{"on on on", "off on on", "on off on", "off off on", "on on off", "off on off", "on off off", "off off off"} {
		bothWays(t, "pwx", fmt.Sprint("address=", address), "SW1=0"+digits(row))
	}
	bothWays(t, "pwx", "standby=on", "SW2=11111100")
	bothWays(t, "pwx", "standby=off", "SW2=11111101")
}

func TestMX4Q(t *testing.T) {
	for address, row := range []string{"off off off", "off off on", "off on off", "off on on", "on off off", "on off on", "on on off", "on on on"} {
		d := digits(row) // printed as S3, S2, S1
		bothWays(t, "mx4q", fmt.Sprint("address=", address), "S="+d[2:]+d[1:2]+d[:1]+"00000")
	}
	bothWays(t, "mx4q", "outputs=status macro=off", "S=00000000")
	bothWays(t, "mx4q", "outputs=commanded", "S=00000010")
	bothWays(t, "mx4q", "macro=on", "S=00000001")
	bothWays(t, "mx4q", "chassis=separate encoder-supply=internal input-ground=joined", "J1=open J10=closed J13=closed")
	bothWays(t, "mx4q", "chassis=joined", "J1=closed")
	bothWays(t, "mx4q", "encoder-supply=external", "J10=open")
	bothWays(t, "mx4q", "input-ground=floating", "J13=open")
	holds(t, "usual", board(t, "mx4q").Factory().Jumpers(), "J1=open J10=closed J13=closed")
}

func TestPS35AndPS30(t *testing.T) {
	for _, id := range []string{"ps35", "ps30"} {
		for i, pair := range []string{"output.JP2=%[1]s output.JP10=%[1]s", "output.JP6=%[1]s output.JP7=%[1]s", "output.JP1=%[1]s output.JP9=%[1]s"} {
			bothWays(t, id, fmt.Sprintf("motor%d=stepper", i+1), fmt.Sprintf(pair, "1-2"))
			bothWays(t, id, fmt.Sprintf("motor%d=dc", i+1), fmt.Sprintf(pair, "2-3"))
			for limit, stop := range map[string]string{"full": "left", "between": "between", "zero": "right"} {
				bothWays(t, id, fmt.Sprintf("limit%d=%s", i+1, limit), fmt.Sprintf("output.P%d=%s", i+1, stop))
			}
		}
		bothWays(t, id, "release=always", "main.JP14=plugged")
		bothWays(t, id, "release=external", "main.JP14=open")
	}
	if got := board(t, "ps35").Factory().Jumpers(); !maps.Equal(got, pairs("main.JP14=plugged")) {
		t.Errorf("the PS 35 is delivered with %v", got)
	}
}

func TestPS30Only(t *testing.T) {
	for setting, positions := range map[string]string{
		"flash=external": "main.JP1=plugged", "flash=internal": "main.JP1=open",
		"boot=external": "main.JP2=1-2", "boot=internal": "main.JP2=2-3",
		"supply-3v3=internal": "main.JP3=1-2", "supply-3v3=external": "main.JP3=2-3",
		"index1=normal": "main.JP6=1-2", "index1=inverted": "main.JP6=2-3",
		"index2=normal": "main.JP8=1-2", "index2=inverted": "main.JP8=2-3",
		"index3=normal": "main.JP10=1-2", "index3=inverted": "main.JP10=2-3",
		"eeprom=off": "main.JP11=plugged", "eeprom=on": "main.JP11=open",
		"bridge=5v": "main.JP12=1", "bridge=auto": "main.JP12=2", "bridge=3.3v": "main.JP12=3",
		"pci=33mhz": "main.JP13=1-2", "pci=66mhz": "main.JP13=2-3",
		"aux-5v=internal": "output.JP8=1-2", "aux-5v=external": "output.JP8=2-3",
		"card-supply=on": "output.JP5-1=plugged output.JP5-2=plugged", "card-supply=off": "output.JP5-1=open output.JP5-2=open",
	} {
		bothWays(t, "ps30", setting, positions)
	}
	want := pairs(`main.JP1=plugged main.JP2=1-2 main.JP3=2-3 main.JP5=open main.JP6=1-2 main.JP7=open main.JP8=1-2 main.JP9=open
		main.JP10=1-2 main.JP11=open main.JP12=2 main.JP13=1-2 main.JP14=plugged output.JP8=2-3 output.JP5-1=plugged output.JP5-2=plugged`)
	if got := board(t, "ps30").Factory().Jumpers(); !maps.Equal(got, want) {
		t.Errorf("the PS 30 is delivered with %v", got)
	}
}
