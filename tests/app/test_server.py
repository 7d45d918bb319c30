"""Who the server answers, and what it gives."""


def test_the_page_loads_and_connects_with_nothing_from_the_network(page, server):
    page.goto(server.address)
    page.wait_for_function("window.did_handshake")
    assert page.title().endswith("slidesim")
