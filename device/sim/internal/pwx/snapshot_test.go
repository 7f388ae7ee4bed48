package pwx

import (
	"strings"
	"testing"
)

func TestRestoreRefusesImpossibleStates(t *testing.T) {
	c, err := New(nil)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := c.Execute("A5 V1 D1000 L2 G N"); err != nil {
		t.Fatal(err)
	}
	sound, err := c.Snapshot()
	if err != nil || c.Restore(sound, 2) != nil {
		t.Fatalf("a sound snapshot was not restored: %v", err)
	}
	for field, damaged := range map[string]string{
		`"Drives":[`:            `"Drives":[null,`,
		`"Address":0`:           `"Address":8`,
		`"StepSize":0`:          `"StepSize":3`,
		`"PowerUp":1`:           `"PowerUp":9`,
		`"Mode":"MPI"`:          `"Mode":""`,
		`"Next":2`:              `"Next":9`,
		`"Kind":1`:              `"Kind":7`,
		`"Acceleration":128000`: `"Acceleration":0`,
		`"Position":102400`:     `"Position":1e9`,
		`"PerTurn":1`:           `"PerTurn":0`,
	} {
		if c.Restore([]byte(strings.Replace(string(sound), field, damaged, 1)), 2) == nil {
			t.Errorf("%s was restored", damaged)
		}
	}
}
