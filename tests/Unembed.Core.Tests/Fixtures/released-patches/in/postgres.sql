--
-- PostgreSQL database dump
--
SET client_encoding = 'UTF8';
CREATE TABLE public.posts (id integer NOT NULL, body text, data bytea, doc jsonb, short character(120));
COPY public.posts (id, body, data, doc, short) FROM stdin;
1	It's\n\\<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">	\\x3c696d67207372633d22646174613a696d6167652f6769663b6261736536342c52306c474f446c6841514142414941414141414141502f2f2f79483542414541414141414c41414141414142414145414141494252414137223e	\N	\N
2	Plain	\N	\N	\N
3	Café	\N	{"a": "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"}	\N
4	\N	\N	\N	data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7                                          
\.
ALTER TABLE ONLY public.posts ADD CONSTRAINT posts_pkey PRIMARY KEY (id);
