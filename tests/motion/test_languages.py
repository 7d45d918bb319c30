"""Headers and headings in other languages, and the tables of PLAXIS and FLAC."""

import numpy as np
import pytest

from slidesim.core.errors import InputError
from tests.motion.samples import COUNT, EAST, NORTH, TIME, G
from tests.motion.test_plain import table

GAL, SI = 1 / G, 100 / G
HEADERS = {
    "cp1252": [
        ("Acceleration in g, sampled at 100 Hz", 1),
        ("The values are in cm/s2, one value every 0.01 s", GAL),
        ("Ground acceleration in units of g recorded at 100 samples per second", 1),
        ("Unit = metres per second squared\nTime step in seconds: 0.01", SI),
        ("Acceleration (gal)\nSampling frequency: 0.1 kHz", GAL),
        ("Time step (dt) ....... 0.01 s\nAcceleration unit ..... g", 1),
        ("Accelerations are given in cm/s/s at equal intervals of 0.01 s", GAL),
        ("Units - g\nTime-step - 1/100 s", 1),
        ("Original sampling rate: 50 Hz\nSamples per second: 100\nValues in g", 1),
        ("Low-pass filter frequency: 25 Hz\nDigitized at 100 Hz\nUnits: g", 1),
        ("Delta: 35.2 km\nTime between samples: 10000 microseconds\nUnits: g", 1),
        ("Intervalo de tiempo: 0 a 2 s\nMuestras por segundo: 100\nEn unidades de g", 1),
        ("Beschleunigung in Metern pro Quadratsekunde\nAbtastrate [1/s]: 100", SI),
        ("Accélération en m.s-2\nLe pas de temps vaut 0,01 s", SI),
        ("Unidades: cm/seg²\nIntervalo de muestreo: 0,01 seg\nAceleración máxima (g): 0,5", GAL),
        ("Aceleraciones en g\nPaso de tiempo (s) = 0.01\nNúmero de puntos: 203", 1),
        ("UNIDADES DE LOS DATOS : Gal (cm/s/s)\nVELOCIDAD DE MUESTREO (muestras/s) : 100", GAL),
        ("Aceleración en centímetros por segundo al cuadrado, 100 muestras por segundo", GAL),
        ("Unidade: m/s²\nFrequência de amostragem: 100 Hz", SI),
        ("Aceleração em g\nIntervalo de tempo: 10 milissegundos", 1),
        ("Unità di misura: cm/s²\nPasso di campionamento: 0,01 s", GAL),
        ("Accelerazione in g\nFrequenza di campionamento [Hz]: 100", 1),
        ("Accelerazioni espresse in m/s2\nPasso temporale = 1,0E-02 secondi", SI),
        ("Unité : m/s²\nPas de temps : 0,01 s", SI),
        ("Les accélérations sont en g.\nFréquence d’échantillonnage : 100 Hz", 1),
        ("Unité de l'accélération : cm/s²\nPériode d'échantillonnage : 10 ms", GAL),
        ("Einheit: m/s²\nAbtastrate: 100 Hz\nSpitzenbeschleunigung in g: 0,5", SI),
        ("Bodenbeschleunigung in cm/s²\nZeitschritt: 0,01 Sekunden", GAL),
        ("Maßeinheit;g\nAbtastintervall in ms;10", 1),
    ],
    "cp1254": [
        ("İvme (g)\nSaniyede 100 örnek", 1),
        ("Birim: cm/sn²\nÖrnekleme aralığı: 0,01 sn", GAL),
        ("İVME BİRİMİ: g\nÖRNEKLEME HIZI: 100 Hz", 1),
        ("İvme değerleri gal cinsindendir\nZaman adımı (s): 0.01", GAL),
    ],
    "gbk": [
        ("单位：gal\n采样频率：100Hz", GAL),
        ("加速度单位为g，时间间隔为0.01秒", 1),
        ("加速度（厘米/秒2）\n时间步长：10毫秒\n峰值加速度（g）：0.5", GAL),
        ("单位：米每二次方秒\n采样率：100", SI),
    ],
    "cp932": [
        ("加速度波形（単位：gal）\n0.01秒間隔", GAL),
        ("単位：ガル\nサンプリング周波数：１００Ｈｚ", GAL),
        ("加速度の単位はm/s2、時間刻みは0.01秒", SI),
        ("加速度（cm/s/s）\nｻﾝﾌﾟﾘﾝｸﾞ間隔 0.01 sec\nデータ数 203", GAL),
    ],
    "big5": [("單位：gal\n取樣頻率：100 Hz", GAL)],
}
HEADINGS = [
    ("Tiempo (seg);Velocidad;Aceleración (g)", "cp1252"),
    ("Tiempo en segundos;Desplazamiento en cm;Aceleración en g", "cp1252"),
    ("Tempo;Deslocamento;Aceleração\nseg;cm;g", "cp1252"),
    ("Tempo [secondi];Spostamento;Accelerazione [g]", "cp1252"),
    ("Temps (s);Déplacement;Accélération (g)", "cp1252"),
    ("Zeit [Sek.];Weg;Beschleunigung [g]", "cp1252"),
    ("Süre (sn);Hız;İvme (g)", "cp1254"),
    ("ZAMAN (SANİYE);YER DEĞİŞTİRME;İVME (G)", "cp1254"),
    ("时间/秒;速度;加速度/g", "gbk"),
    ("時刻（秒）;変位;加速度（G）", "cp932"),
]


def check(records, in_g=1):
    (record,) = records
    np.testing.assert_allclose(record.acceleration_g, EAST * in_g, rtol=1e-8)
    assert (record.dt_s, record.notes) == (0.01, ())


@pytest.mark.parametrize(
    ("header", "in_g", "encoding"),
    [(*case, encoding) for encoding, cases in HEADERS.items() for case in cases],
)
def test_a_header_states_the_unit_and_the_step(read, header, in_g, encoding):
    for saved_as in (encoding, "utf-8"):
        check(read(f"{header}\n{table(EAST)}".encode(saved_as)), in_g)


@pytest.mark.parametrize(("headings", "encoding"), HEADINGS)
def test_only_the_column_of_acceleration_is_taken(read, headings, encoding):
    rows = table(TIME, NORTH, EAST, separator=";").replace(".", ",")
    check(read(f"{headings}\n{rows}".encode(encoding)))


@pytest.mark.parametrize(
    ("header", "quantity"),
    [
        ("Registro de velocidad\nPaso de tiempo: 0.01 s", "velocity"),
        ("Unidades: cm/seg", "velocity"),
        ("Deslocamento do solo\nIntervalo de tempo: 0,01 s", "displacement"),
        ("Velocità", "velocity"),
        ("Vitesse en cm/s\nPas de temps : 0,01 s", "velocity"),
        ("Schwinggeschwindigkeit\nAbtastrate: 100 Hz", "velocity"),
        ("Hız kaydı\nZaman adımı: 0,01", "velocity"),
        ("位移时程\n采样频率：100Hz", "displacement"),
        ("速度波形\n時間刻み：0.01秒", "velocity"),
        ("単位：厘米/秒", "velocity"),
    ],
)
def test_other_quantities_are_refused_even_with_a_unit_given(read, header, quantity):
    with pytest.raises(InputError, match=f"holds {quantity}"):
        read(f"{header}\n{table(EAST)}", units="g", dt_s=0.01)


@pytest.mark.parametrize(
    "header",
    [
        "Aceleración pico (g): 0,5",
        "最大加速度（gal）：490",
        "Unidades: décimas de g",
        "Units: hundredths of g",
        "Units: 1/10 of g",
        "Einheit: 0,01 g",
        "Units: g x 100",
        "Data: G. Smith",
        "Acceleration of gravity = 9.81",
        "Messbereich der Beschleunigung (g): 2",
    ],
)
def test_a_unit_that_is_not_the_datas_is_not_taken(read, header):
    with pytest.raises(InputError, match="states no unit"):
        read(f"{header}\ndt = 0.01\n{table(EAST)}")


@pytest.mark.parametrize(
    ("header", "step"),
    [("Abtastrate: 62,5 Hz", 0.016), ("dt = 2,5 ms", 0.0025), ("Sampling rate,50,50", 0.02)],
)
def test_a_comma_in_a_step(read, header, step):
    assert read(f"{header}\n{table(EAST)}", units="g")[0].dt_s == pytest.approx(step)


@pytest.mark.parametrize(
    "header",
    [
        "dt = 0.01\nSampling rate: 200 Hz",
        "Frequency: 5 Hz",
        "Natural frequency of the sensor: 200 Hz",
        "Pre-trigger interval: 0.5 s",
        "Filtro: 50 Hz",
    ],
)
def test_a_step_that_is_in_doubt_is_asked_for(read, header):
    with pytest.raises(InputError, match="states no time step"):
        read(f"{header}\n{table(EAST)}", units="g")


def test_a_bare_frequency_is_taken_with_a_warning_unless_the_step_is_given(read):
    text = f"Frequency: 50 Hz\n{table(EAST)}"
    (record,) = read(text, units="g")
    assert record.dt_s == 0.02 and "50 Hz" in record.notes[0]
    check(read(text, units="g", dt_s=0.01))


def test_other_tables_of_plaxis(read):
    rows = table(range(1, COUNT + 1), TIME, EAST, separator="\t")
    check(read(f"#\tTime [s]\tAcceleration [g]\n{rows}"))
    rows = table(EAST, TIME, range(5, COUNT + 5), range(COUNT), separator="\t")
    check(read(f"a_x [g]\tDynamic time [s]\tStep\tPoint\n{rows}"))
    rows = table(range(COUNT), [30] * COUNT, TIME, EAST, separator=" ")
    check(read(f"Step Time [day] Dynamic time [s] a_x [g]\n{rows}"))


def test_plaxis_numbers_its_points_and_its_steps(read):
    rows = table(range(COUNT), range(40, 40 + 3 * COUNT, 3), TIME, NORTH, EAST, separator="\t")
    check(read(f"Point\tStep\tDynamic time [s]\tv_x [m/s]\ta_x [m/s²]\n{rows}"), SI)


@pytest.mark.parametrize(
    "title", ["Table 1", "1", "Base motion", "quake", "Motion at the base, 1995"]
)
def test_flac_tables(read, title):
    pairs = f"{title}\n{COUNT} 0.0\n{table(TIME, EAST, separator=' ')}"
    check(read(pairs, units="g"))
    for gap in " ,":
        check(read(f"{title}\n{COUNT}{gap}0.01\n{table(EAST)}", units="g"))
    with pytest.raises(InputError, match="promises 203 samples, but 202"):
        read(pairs[: pairs.rindex("\n", 0, -1)], units="g")
