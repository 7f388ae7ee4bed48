package paramset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"stagewright/device"
)

// madeSetUp builds an .owi of our own making by the layout in docs/files.md. Axis n is a stepper
// on a 2 mm screw with 20 microsteps, so 2000 counts/mm, at n mm/s and 60 % of the low range.
func madeSetUp(long bool, controller int32, count int) []byte {
	var out bytes.Buffer
	put := func(fields ...any) {
		for _, field := range fields {
			if text, is := field.(string); is {
				field = append([]byte{byte(len(text))}, text...)
			}
			_ = binary.Write(&out, binary.LittleEndian, field)
		}
	}
	ifLong := func(fields ...any) {
		if long {
			put(fields...)
		}
	}
	put(uint16(count))
	for n := 1; n <= count; n++ {
		put([]byte(map[bool]string{true: "\xff\xff\x01\x00\x05\x00CAxis", false: "\x01\x80"}[n == 1]), int32(0), "Pr\xfcfling")
		ifLong("")
		put(2.0, int32(200), 1.0, int32(0), map[bool]int32{true: 2, false: 1}[long])
		ifLong([3]int32{}, 0.0, [5]int32{})
		put(int32(0), "again", controller, "00.000", int32(0))
		put([17]float64{0: float64(2000 * n), 1: 859, 2: 859, 3: 1, 4: -2000, 5: 200, 6: 859, 7: 200, 8: 859, 9: 200, 16: 20_000})
		put([54]int32{4: 1, 5: 256, 6: 99, 8: 15, 9: 15, 10: 2, 11: 15, 18: 500, 20: 20, 35: 20_000, 53: int32(n)})
		put("label", int32(0), "mm", int32(0), "%.3f", int32(0), 0.0, int32(0), 0.0, [6]int32{5: 50_000}, 25.0, [6]int32{0, 20, 60}, [10]byte{})
		ifLong(int32(0), 0.0, int32(0), 0.0, [7]int32{})
		if !long {
			put(0.0, [2]int32{})
		}
	}
	put([22]int32{controller})
	ifLong("12345678", [9]byte{})
	return out.Bytes()
}

func TestASetUpOpensWithAllItsAxes(t *testing.T) {
	set := must(parseBytes(madeSetUp(true, 3, 3), nil))
	stage := set.Sections[3].Stage
	if set.Model.ID() != "ps90" || len(set.Sections) != 3 || stage.Name != "Prüfling" || stage.Travel != 25 || stage.TopSpeed != 10 {
		t.Errorf("got %v with %+v", set.Axes(), stage)
	}
	expectWords(t, set.View(3).Summary(), "open-loop stepper, 1.44 A, 3 mm/s")
	expectValues(t, set.Sections[1].Values, device.Values{"PVEL": 33554, "RMK": 0b0010}) // 2000 × 256 µs × 65536
	expectWords(t, strings.Join(set.Notes, ""), "inferred")

	expectWords(t, must(parseBytes(madeSetUp(false, 5, 1), nil)).View(1).Summary(), "open-loop stepper, 0.72 A, 1 mm/s")
	if _, err := parseBytes(madeSetUp(true, 77, 1), nil); !errors.Is(err, ErrSourceUnknown) {
		t.Errorf("of an unknown controller: got %v", err)
	}
}

func TestASetUpThatIsNotConsumedExactlyIsRefused(t *testing.T) {
	whole := madeSetUp(true, 3, 2)
	for length := range len(whole) {
		if _, err := parseBytes(whole[:length], nil); err == nil {
			t.Errorf("%d of %d bytes were taken", length, len(whole))
		}
	}
	if _, err := parseBytes(append(whole, 0), nil); err == nil || !strings.Contains(err.Error(), "to the last byte") {
		t.Errorf("with a byte more: got %v", err)
	}
}

// The samples belong to others, so they lie beside the checkout, if at all.
func TestRealSetUps(t *testing.T) {
	const folder = "../../shared/owisoft"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("no samples")
	}
	three := must(ReadFile(filepath.Join(folder, "ps90-three-stages.owi"), nil))
	if stage := three.Sections[3].Stage; len(three.Sections) != 3 || stage.Name != "LTM80P-300-HSM" || stage.Travel != 295 || stage.TopSpeed != 10 {
		t.Errorf("got %v with %+v", three.Axes(), stage)
	}
	expectWords(t, three.View(3).Summary(), "1.44 A")
	expectWords(t, must(ReadFile(filepath.Join(folder, "ps10-drtm65.owi"), nil)).View(1).Summary(), "DC servo motor", "180°/s")
}
